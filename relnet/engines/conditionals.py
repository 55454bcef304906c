"""How an outcome depends on one variable."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

ROUNDING = 1e-13  # of a long sum of floats, relatively


class Conditionals(NamedTuple):
    """The chances of the outcome with the variable held true, and held false.

    `difference` is `works_if_true - works_if_false`, the derivative by the variable's chance. It
    is carried on its own because that subtraction can lose every digit. `rounding` bounds what it
    has lost all the same.
    """

    works_if_true: Any
    fails_if_true: Any
    works_if_false: Any
    fails_if_false: Any
    difference: Any
    rounding: Any

    @classmethod
    def by_subtraction(cls, *outcomes: Any) -> Conditionals:
        difference, size = difference_of(*outcomes)
        rounding = ROUNDING * size
        return cls(*outcomes, np.where(np.abs(difference) > rounding, difference, 0.0), rounding)  # type: ignore[call-arg]

    def of_opposite(self) -> Conditionals:
        """For the negated variable."""
        return Conditionals(self[2], self[3], self[0], self[1], -self.difference, self.rounding)

    def through(self, outer: Conditionals) -> Conditionals:
        """The chain rule: this outcome is itself the variable of `outer`."""
        return Conditionals(
            self.works_if_true * outer.works_if_true + self.fails_if_true * outer.works_if_false,
            self.works_if_true * outer.fails_if_true + self.fails_if_true * outer.fails_if_false,
            self.works_if_false * outer.works_if_true + self.fails_if_false * outer.works_if_false,
            self.works_if_false * outer.fails_if_true + self.fails_if_false * outer.fails_if_false,
            self.difference * outer.difference,
            self.rounding * (abs(outer.difference) + outer.rounding)
            + abs(self.difference) * outer.rounding,
        )


def difference_of(*outcomes: Any) -> tuple[Any, Any]:
    """From the first four fields: the difference, by the smaller pair, and that pair's sum."""
    works_if_true, fails_if_true, works_if_false, fails_if_false = outcomes
    works, fails = works_if_true + works_if_false, fails_if_true + fails_if_false
    by_failing, by_working = fails_if_false - fails_if_true, works_if_true - works_if_false
    return np.where(fails < works, by_failing, by_working), np.minimum(works, fails)

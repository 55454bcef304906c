"""Fast fracture at one crack, and failure that starts at any of many flaws."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from relnet.errors import ModelError
from relnet.models.base import Floats, Model, Quantity, plain
from relnet.models.domains import FINITE, NON_NEGATIVE, POSITIVE, PROBABILITY
from relnet.models.foreign import is_distribution
from relnet.models.specification import as_model
from relnet.models.strength.elementwise import PairedModel
from relnet.models.strength.limit_state import LimitState
from relnet.models.strength.pulses import poisson_chances


class FastFracture(LimitState):
    """A part that breaks if `geometry * stress * sqrt(pi * crack)` reaches `toughness`.

    Any two of `stress`, `crack` and `toughness` may be distributions. For mixed mode at the worst
    orientation give `shear_toughness` and `least_stress`: that and `stress` are then the extreme
    principal stresses.

    >>> round(FastFracture(stress=840, crack=1e-3, toughness=70, geometry=1.12).critical_crack(), 5)
    0.00176
    """

    _strengths = frozenset({"toughness"})

    def __init__(
        self,
        *,
        stress: Any,
        crack: Any,
        toughness: Any,
        geometry: ArrayLike | str | None = None,
        least_stress: ArrayLike | str | None = None,
        shear_toughness: ArrayLike | str | None = None,
        shear_geometry: ArrayLike | str | None = None,
    ) -> None:
        mixed_mode = (least_stress, shear_toughness, shear_geometry)
        if any(x is not None for x in mixed_mode) and any(x is None for x in mixed_mode[:2]):
            raise ModelError("Mixed mode needs both least_stress= and shear_toughness=.")
        super().__init__(
            **self._checked(FINITE, True, stress=stress),
            **self._checked(NON_NEGATIVE, True, crack=crack),
            **self._checked(POSITIVE, True, toughness=toughness),
            **self._checked(FINITE, False, least_stress=least_stress),
            **self._checked(POSITIVE, False, geometry=geometry, shear_geometry=shear_geometry),
            **self._checked(POSITIVE, False, shear_toughness=shear_toughness),
        )
        if least_stress is not None and not self.parameters:
            self._check_mixed_mode()

    @property
    def depends_on_time(self) -> bool:
        return False

    def severity(self) -> Quantity:
        """How near the crack is to running: it does at 1 or more."""
        return plain(_severity(self._constants("severity")))

    def critical_crack(self) -> Quantity:
        """The size from which a crack runs; infinite if none does."""
        values = {**self._constants("critical crack", "crack"), "crack": 1.0}
        with np.errstate(divide="ignore"):
            return plain(1 / np.maximum(_severity(values), 0.0) ** 2)

    def _holds(self, values: Mapping[str, Any], times: Floats) -> Any:
        return (_severity(values) < 1) & (values["toughness"] > 0)

    def _check_mixed_mode(self) -> None:
        greatest, least = self._arguments["stress"], self._arguments["least_stress"]
        if "stress" in self._random:
            raise ModelError("In mixed mode the principal stresses go together. Give numbers.")
        if np.any(least > greatest):
            raise ModelError("least_stress is above stress, the greatest one. Swap them.")
        if "toughness" in self._random and np.any(greatest + least < 0):
            raise ModelError(
                "When compression dominates, the mixed-mode criterion is not monotone in the "
                "toughness. Give the toughness as a number."
            )


class Flaws(PairedModel):
    """A part that fails if any of its randomly scattered flaws is critical.

    It holds `volume * density` flaws on average. `critical` is the chance that one is critical,
    or the model of a part with exactly one flaw, such as `FastFracture` or `ParisLife`.

    >>> round(Flaws(volume=36, density=0.1, critical=0.33).cdf(), 4)
    0.6952
    """

    def __init__(
        self, *, volume: ArrayLike | str, density: ArrayLike | str, critical: Any = 1.0
    ) -> None:
        check = as_model if is_distribution(critical) else PROBABILITY.argument
        super().__init__(
            volume=NON_NEGATIVE.argument(volume, "The volume of Flaws"),
            density=NON_NEGATIVE.argument(density, "The density of Flaws"),
            critical=check(critical, "The chance that a flaw is critical"),
        )

    @property
    def depends_on_time(self) -> bool:
        critical = self._arguments["critical"]
        return isinstance(critical, Model) and critical.depends_on_time

    def _chances(self, times: Floats) -> Floats:
        volume, density, critical = self._arguments.values()
        chance = critical.cdf(times) if isinstance(critical, Model) else critical
        return poisson_chances(volume * density * chance + np.zeros(times.shape))[:2]


def _severity(values: Mapping[str, Any]) -> Any:
    root = np.sqrt(np.pi * values["crack"])
    opening = values.get("geometry", 1.0) * root / values["toughness"]
    if "least_stress" not in values:
        return values["stress"] * opening
    sliding = values.get("shear_geometry", 1.0) * root / values["shear_toughness"]
    greatest, least = values["stress"], values["least_stress"]
    return (greatest + least) / 2 * opening + (greatest - least) / 2 * np.hypot(opening, sliding)

"""The beta-factor model: a share of each member's failures strikes the whole group."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from relnet.errors import ModelError
from relnet.models.base import ByHazard, Model, Quantity, plain
from relnet.models.domains import PROBABILITY
from relnet.models.fixed import Fixed


class BetaFactor(Model):
    """The model of a common cause that is the share `beta` of its members' failures.

    The members must be alike, and their model is their *total*: each still fails as often as it
    says. A lifetime's hazard is split, `beta` of it to the cause. A fixed probability of failure Q
    gives the cause `beta * Q`.

    >>> net = rn.parallel("A", "B")
    >>> net.add_common_cause("both", ["A", "B"], BetaFactor(0.1))
    >>> pump = rn.Fixed(failure=1e-6)
    >>> f"{rn.evaluate(net, values={'A': pump, 'B': pump}).unreliability:.3g}"
    '1e-07'
    """

    def __init__(self, beta: ArrayLike | str) -> None:
        super().__init__(beta=PROBABILITY.argument(beta, "The beta of BetaFactor"))

    def sf(self, t: ArrayLike) -> Quantity:
        raise ModelError(f"{self!r} is only for a common cause. Pass it to add_common_cause().")

    def cdf(self, t: ArrayLike) -> Quantity:
        return self.sf(t)

    def _split(self, total: float | Model) -> tuple[Model, Model]:
        """The models of the cause, and of what is left to each member."""
        beta = self._arguments["beta"]
        model = total if isinstance(total, Model) else Fixed(total)
        if model.depends_on_time:
            return HazardShare(model, beta), HazardShare(model, 1.0 - beta)
        working, failed = model.sf(0.0), model.cdf(0.0)
        spared = np.asarray(working + (1.0 - beta) * failed)
        divisor = np.where(spared > 0, spared, 1.0)
        own = FixedPair(
            np.where(spared > 0, working / divisor, 1.0), (1.0 - beta) * failed / divisor
        )
        return FixedPair(spared, beta * failed), own


class FixedPair(Model):
    """Both fixed probabilities, since either may be the tiny one."""

    def __init__(self, working: ArrayLike, failed: ArrayLike) -> None:
        super().__init__(working=plain(np.minimum(working, 1.0)), failed=plain(failed))

    @property
    def depends_on_time(self) -> bool:
        return False

    def sf(self, t: ArrayLike) -> Quantity:
        return plain(self._arguments["working"] + np.zeros(np.shape(t)))

    def cdf(self, t: ArrayLike) -> Quantity:
        return plain(self._arguments["failed"] + np.zeros(np.shape(t)))


class HazardShare(ByHazard):
    """A lifetime whose hazard is `share` times that of `model`."""

    def __init__(self, model: Model, share: Quantity) -> None:
        super().__init__(model=model, share=share)
        self._model, self._share = model, share

    def logsf(self, t: ArrayLike) -> Quantity:
        return self._scaled(self._model.logsf(t))

    def hazard(self, t: ArrayLike) -> Quantity:
        return self._scaled(self._model.hazard(t))

    def _scaled(self, quantity: Quantity) -> Quantity:
        return plain(np.where(self._share, quantity, 0.0) * self._share)  # 0 of infinity is 0


def split_by_beta_factors(
    models: Mapping[str, float | Model], groups: Mapping[str, Sequence[str]]
) -> dict[str, Model]:
    """New models for the beta-factor causes in `groups` and their members, from bound `models`."""
    split: dict[str, Model] = {}
    for cause, members in groups.items():
        factor, total = models[cause], models[members[0]]
        if not isinstance(factor, BetaFactor):
            raise ModelError(
                f"values gives the beta-factor cause {cause!r} the model {factor!r}. To vary it, "
                "give another BetaFactor, or make its beta a parameter."
            )
        for member in members:
            if models[member] != total:
                raise ModelError(
                    f"The beta factor of {cause!r} needs alike members, but {members[0]!r} has "
                    f"{total!r} and {member!r} has {models[member]!r}. Give them one model, or "
                    "give the cause a model of its own."
                )
            if member in split or member in groups:
                raise ModelError(
                    f"{member!r} is in two beta-factor groups, so its failures would be shared out "
                    "twice. Give one of the causes a model of its own."
                )
        split[cause], own = factor._split(total)
        split.update(dict.fromkeys(members, own))
    return split

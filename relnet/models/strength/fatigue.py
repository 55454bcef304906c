"""Fatigue lives: from an S-N curve, and from the growth of a crack."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from relnet.errors import ModelError
from relnet.models.base import Floats
from relnet.models.domains import NON_NEGATIVE, POSITIVE
from relnet.models.strength.limit_state import LifeFormula


class SNLife(LifeFormula):
    """The life on the S-N curve N = `coefficient` / stress ** `exponent`.

    Give one `stress`, or a `spectrum` of (stress, cycles) pairs whose damage adds up by Miner's
    rule until it reaches `critical_damage`. `frequency` is the cycles, or the repeats of the
    spectrum, in one unit of time. Any two of `coefficient`, `stress` and `critical_damage` may be
    distributions; lognormal ones give a lognormal life.

    >>> round(SNLife(coefficient=1e12, exponent=3, spectrum=[(100, 2e5), (200, 1e5)]).mttf(), 6)
    1.0
    """

    _strengths = frozenset({"coefficient", "critical_damage"})

    def __init__(
        self,
        *,
        coefficient: Any,
        exponent: ArrayLike | str,
        stress: Any = None,
        spectrum: Iterable[tuple[Any, Any]] | None = None,
        critical_damage: Any = None,
        frequency: ArrayLike | str | None = None,
    ) -> None:
        if (stress is None) == (spectrum is None):
            raise ModelError("SNLife takes either stress= or spectrum=. Give exactly one.")
        super().__init__(
            **self._checked(NON_NEGATIVE, True, stress=stress),
            **self._checked(
                POSITIVE, True, coefficient=coefficient, critical_damage=critical_damage
            ),
            **self._checked(POSITIVE, False, exponent=exponent, frequency=frequency),
            spectrum=None if spectrum is None else _spectrum(spectrum),
        )

    def _life(self, values: Mapping[str, Any]) -> Any:
        spectrum = values.get("spectrum") or [(values["stress"], 1.0)]
        damage = sum(cycles * np.power(stress, values["exponent"]) for stress, cycles in spectrum)
        endurance = values["coefficient"] * values.get("critical_damage", 1.0)
        return np.where(endurance > 0, endurance / (damage * values.get("frequency", 1.0)), 0.0)

    def _critical(self, name: str, known: Mapping[str, Any], times: Floats) -> Floats:
        if name not in self._strengths:
            return super()._critical(name, known, times)
        unit_life = self._life({**known, name: 1.0})  # the life is proportional to a strength
        return np.where(unit_life > 0, np.nan_to_num(times / unit_life, posinf=np.inf), np.inf)


class ParisLife(LifeFormula):
    """The time for a `crack` to grow until it breaks the part.

    It grows by `coefficient * (geometry * stress_range * sqrt(pi * a)) ** exponent` a cycle, with
    `frequency` cycles in one unit of time. The end comes when the intensity at `max_stress` (by
    default the range) reaches `toughness`, or the size reaches `final_crack`. Any two of `crack`,
    `stress_range`, `coefficient` and `toughness` may be distributions.

    >>> plate = dict(stress_range=300, coefficient=2.7e-11, exponent=3, toughness=66)
    >>> round(ParisLife(crack=0.006, **plate).mttf())
    2391
    """

    _strengths = frozenset({"toughness"})

    def __init__(
        self,
        *,
        crack: Any,
        stress_range: Any,
        coefficient: Any,
        exponent: ArrayLike | str,
        toughness: Any = None,
        final_crack: ArrayLike | str | None = None,
        max_stress: ArrayLike | str | None = None,
        geometry: ArrayLike | str | None = None,
        frequency: ArrayLike | str | None = None,
    ) -> None:
        if toughness is None and final_crack is None:
            raise ModelError("ParisLife needs an end. Give toughness=, final_crack= or both.")
        if toughness is None and max_stress is not None:
            raise ModelError("max_stress= matters only for fracture. Give toughness= too.")
        super().__init__(
            **self._checked(NON_NEGATIVE, True, crack=crack, stress_range=stress_range),
            **self._checked(POSITIVE, True, coefficient=coefficient, toughness=toughness),
            **self._checked(POSITIVE, False, exponent=exponent, final_crack=final_crack),
            **self._checked(POSITIVE, False, max_stress=max_stress, geometry=geometry),
            **self._checked(POSITIVE, False, frequency=frequency),
        )

    def _life(self, values: Mapping[str, Any]) -> Any:
        from scipy.special import exprel

        crack, exponent = np.asarray(values["crack"]), values["exponent"]
        factor = np.sqrt(np.pi) * values.get("geometry", 1.0)
        peak = values.get("max_stress", values["stress_range"])
        critical = (values.get("toughness", np.inf) / (factor * peak)) ** 2
        final = np.clip(np.fmin(critical, values.get("final_crack", np.inf)), 0.0, 1e300)
        # The integral of a ** (power - 1), in a form that keeps its digits near an exponent of 2.
        power, growth = 1 - exponent / 2, np.log(final) - np.log(crack)
        larger = np.maximum(crack**power, final**power)
        span = larger * growth * exprel(-np.abs(power) * growth)
        speed = values["coefficient"] * (factor * values["stress_range"]) ** exponent
        life = span / (speed * values.get("frequency", 1.0))
        return np.where(crack >= final, 0.0, np.where(crack > 0, life, np.inf))


def _spectrum(spectrum: Iterable[tuple[Any, Any]]) -> tuple[tuple[Any, Any], ...]:
    try:
        pairs = [(stress, cycles) for stress, cycles in spectrum]
    except (TypeError, ValueError):
        pairs = []
    if not pairs:
        raise ModelError(
            f"The spectrum is {spectrum!r}. Give (stress, cycles) pairs, as in [(100, 2e5)]."
        )
    return tuple(
        (
            NON_NEGATIVE.argument(stress, "A stress of the spectrum"),
            NON_NEGATIVE.argument(cycles, "A number of cycles of the spectrum"),
        )
        for stress, cycles in pairs
    )

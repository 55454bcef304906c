"""Results by sampling: plain trials, or the rare-event method where those would see too little."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from relnet.analysis.result import Result
from relnet.engines.budget import Budget
from relnet.engines.monte_carlo.intervals import Estimate, estimate, relative_half_width
from relnet.engines.monte_carlo.sampler import BLOCK, Design, sample
from relnet.engines.options import Options
from relnet.errors import TooLargeError, warn
from relnet.models.base import Floats, Quantity
from relnet.models.resolution import Probabilities
from relnet.network.flat import System

_PROBE_WORK, _MOST_PROBE_TRIALS = 1e9, 10**6
_FEW_IN_PROBE, _FEW_IN_RUN = 100, 10  # of the rarer outcome
_MOST_RARE_POINTS = 50  # each needs a pilot run of its own


@dataclass(frozen=True)
class Sampling:
    times: Quantity | None
    options: Options
    seed: int
    budget: Budget

    def of(
        self,
        problems: Mapping[int, tuple[System, Probabilities]],
        reasons: Mapping[int, tuple[str, ...]],
    ) -> tuple[dict[int, Result], dict[tuple[int, int], NDArray[np.int64]]]:
        """Each problem's result, with its reasons as notes, and the wins of `Solutions`."""
        results: dict[int, Result] = {}
        plain: dict[int, Design] = {}
        for index, problem in problems.items():
            design, share = Design(*problem), self._share(len(problems) - len(results))
            try:
                if self.options.method == "rare_event" or self._sees_too_few(design, share):
                    results[index] = self._rare(design, reasons[index], share)
                    continue
            except TooLargeError as error:
                if self.options.method == "rare_event":
                    raise
                reasons = {**reasons, index: (*reasons[index], f"Plain trials were used. {error}")}
            plain[index] = design
        if not plain:
            return results, {}
        tally = sample(list(plain.values()), self.seed, self.options, self.budget)
        for (index, design), successes in zip(plain.items(), tally.successes, strict=True):
            counts = successes, tally.trials, self.options.confidence
            found, width = estimate(*counts), relative_half_width(*counts)
            results[index] = self._result("monte_carlo", design, found, width, reasons[index])
        order = list(enumerate(plain))
        return results, {(i, j): tally.wins[a, b] for a, i in order for b, j in order}

    def _share(self, ways: int) -> Budget:
        return self.budget.at_most(max(self.budget.seconds_left, 1e-3) / ways)

    def _sees_too_few(self, design: Design, budget: Budget) -> bool:
        """For "auto". The probe has its own seed, so that the choice cannot bias the answer."""
        points = design.probabilities.point_count
        if self.options.method != "auto" or points > _MOST_RARE_POINTS:
            return False
        affordable = int(_PROBE_WORK / points / (design.system.link_count + 1))
        trials = min(max(affordable, BLOCK), _MOST_PROBE_TRIALS)
        probe = sample([design], self.seed + 2**64, Options("monte_carlo", trials), budget)
        rarer = int(np.minimum(probe.successes, probe.trials - probe.successes).min())
        expected = rarer / probe.trials * (self.options.samples or np.inf) if rarer else 0
        return rarer < _FEW_IN_PROBE or expected < _FEW_IN_RUN

    def _rare(self, design: Design, reasons: tuple[str, ...], budget: Budget) -> Result:
        from relnet.engines.rare_event.method import rare_event

        found, is_exact, width, doubt = rare_event(*design, self.seed, self.options, budget)
        if doubt is not None:
            warn(doubt)
            found = found._replace(notes=(*found.notes, doubt))
        return replace(self._result("rare_event", design, found, width, reasons), exact=is_exact)

    def _result(
        self, method: str, design: Design, found: Estimate, width: float, reasons: tuple[str, ...]
    ) -> Result:
        shaped = design.probabilities.shaped

        def pair(bounds: Floats) -> tuple[Quantity, Quantity]:
            return shaped(bounds[0]), shaped(bounds[1])

        return Result(
            reliability=shaped(found.reliability),
            unreliability=shaped(found.unreliability),
            method=method,
            exact=False,
            t=self.times,
            std_error=shaped(found.std_error),
            interval=pair(found.interval),
            unreliability_interval=pair(found.unreliability_interval),
            samples=found.samples,
            seed=self.seed,
            confidence=self.options.confidence,
            notes=(*reasons, *found.notes, *shortfall_notes(self.options, found.samples, width)),
        )


def shortfall_notes(options: Options, samples: int, width: float) -> tuple[str, ...]:
    """Say so if a limit ended the run before it gave what was asked for."""
    if options.rtol is not None and width > options.rtol:
        reached = f"{width:.2g}" if np.isfinite(width) else "no relative precision"
        note = (
            f"Sampling stopped at {samples:,} trials with {reached}, short of "
            f"rtol={options.rtol:g}. Raise samples or time_limit."
        )
    elif options.rtol is None and 0 < samples < (options.samples or 0):
        note = f"The time limit stopped sampling at {samples:,} of {options.samples:,} trials."
    else:
        return ()
    warn(note)
    return (note,)

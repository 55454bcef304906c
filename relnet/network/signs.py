"""In which of its states each component can help a system."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from relnet.network.flat import System


def signs(system: System) -> NDArray[np.bool_]:
    """Components by 2: whether each stands under an even number of negations, and an odd one."""
    occurs = np.zeros((system.first_stage_variable + len(system.stages), 2), dtype=np.bool_)
    occurs[-1, 0] = True
    for variable in reversed(range(system.first_stage_variable, len(occurs))):
        links = system.stages[variable - system.first_stage_variable].links
        literals = np.array([x for link in links for x in link[3]], dtype=np.intp)
        for sign in np.flatnonzero(occurs[variable]):
            occurs.flat[literals ^ sign] = True
    return occurs[1 : system.first_stage_variable]

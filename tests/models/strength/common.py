"""What the strength tests share."""

import numpy as np
import pytest
from scipy import stats

STRENGTH = stats.weibull_min(3.9, loc=200, scale=297.3)
LOAD = stats.gumbel_r(119, 73.64)


def close(expected, rel=1e-8):
    """Relative only: the default absolute tolerance would pass any tiny probability."""
    return pytest.approx(expected, rel=rel, abs=0)


def lognormal(mean, cov):
    return stats.lognorm(np.sqrt(np.log1p(cov**2)), scale=mean / np.sqrt(1 + cov**2))


def wear(t):
    return 1 - 0.002 * t

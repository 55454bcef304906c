"""Models that are also the distribution of a quantity, such as a capacity or a demand."""

from __future__ import annotations

from abc import abstractmethod

from relnet.models.base import Model, Quantity


class Distribution(Model):
    """A model that is defined at negative values too, and has moments.

    As a lifetime, what lies below 0 has failed from the start. So `mttf` is `mean` only where
    nothing does.
    """

    @abstractmethod
    def mean(self) -> Quantity:
        """The mean over all values, negative ones included."""

    @abstractmethod
    def sd(self) -> Quantity:
        """The standard deviation."""

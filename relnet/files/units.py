"""The unit of time that a file states. Times are never converted, only checked."""

from __future__ import annotations

from relnet.network.network import Network

TIME_UNIT = "time_unit"  # the attribute of a network
_SPELLINGS = (
    *("second s sec secs seconds", "minute min mins minutes", "hour h hr hrs hours", "day d days"),
    *("week wk weeks", "month months", "year y a yr yrs years", "cycle cycles", "km"),
)
_WORDS = {spelling: all_.split()[0] for all_ in _SPELLINGS for spelling in all_.split()}


def unit_word(spelling: str) -> str | None:
    """The one word for a unit, such as "hour" for "Hrs", if it is known."""
    return _WORDS.get(spelling.strip().casefold())


def normalise_unit(net: Network) -> None:
    """Spell a unit that was written by hand as a table's is, so that the two can be compared."""
    if isinstance(stated := net.attributes.get(TIME_UNIT), str):
        net.attributes[TIME_UNIT] = unit_word(stated) or stated.strip().casefold()

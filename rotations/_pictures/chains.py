"""Finds an order for the factors of a product, with some inverted, in which their frames match."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from .._values.frame import Tag
from .._values.mismatch import FramePair


class Link(NamedTuple):
    """One factor of the product, by its index, and the frames that it joins as it is used."""

    factor: int
    inverted: bool
    source: Tag
    target: Tag

    def __invert__(self) -> "Link":
        return Link(self.factor, not self.inverted, self.target, self.source)


def find_chains(pairs: Sequence[FramePair]) -> list[list[Link]]:
    """Return a chain that uses every pair once, and its inverse, or else an empty list.

    The one with fewer inversions comes first. Links are listed in the order they are applied.
    """
    links = [Link(i, False, *pair) for i, pair in enumerate(pairs)]
    inverses = [~link for link in links]
    # The walk takes links from the end of each list, so it inverts one only if it must.
    exits: dict[Tag, list[Link]] = {}
    for link in inverses + links:
        exits.setdefault(link.source, []).append(link)

    # A frame with an odd number of links must be an end of the chain.
    ends = [frame for frame, leaving in exits.items() if len(leaving) % 2 == 1]
    if len(ends) > 2:
        return []
    net_departures = Counter(link.source for link in links)
    net_departures.subtract(link.target for link in links)
    start = max(ends, key=lambda frame: net_departures[frame], default=links[-1].source)

    chain = _eulerian_path(exits, start)
    if len(chain) < len(links):
        return []
    inverse = [~link for link in reversed(chain)]
    return sorted([chain, inverse], key=lambda each: sum(link.inverted for link in each))


def _eulerian_path(exits: dict[Tag, list[Link]], start: Tag) -> list[Link]:
    """Walk once along every factor that `start` is connected to (Hierholzer's algorithm)."""
    used_factors: set[int] = set()
    walk: list[Link] = []
    finished: list[Link] = []
    while True:
        here = walk[-1].target if walk else start
        if exits[here]:
            link = exits[here].pop()
            if link.factor not in used_factors:
                used_factors.add(link.factor)
                walk.append(link)
        elif walk:
            finished.append(walk.pop())
        else:
            return finished[::-1]

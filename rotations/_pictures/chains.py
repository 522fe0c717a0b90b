"""The orders and inversions in which a set of links forms one chain."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from .._values.frame import Tag
from .._values.mismatch import FramePair


class Link(NamedTuple):
    factor: int
    inverted: bool
    source: Tag
    target: Tag

    def __invert__(self) -> "Link":
        return Link(self.factor, not self.inverted, self.target, self.source)


def find_chains(pairs: Sequence[FramePair]) -> list[list[Link]]:
    """A chain that uses every pair once, and its inverse, the one with fewer inversions first.

    Links are listed in the order they are applied. If there is no such chain, the list is empty.
    """
    links = [Link(i, False, *pair) for i, pair in enumerate(pairs)]
    exits: dict[Tag, list[Link]] = {}
    for link in [*(~link for link in links), *links]:
        exits.setdefault(link.source, []).append(link)
    ends = [frame for frame, ways in exits.items() if len(ways) % 2]
    if len(ends) > 2:
        return []
    surplus = Counter(link.source for link in links)
    surplus.subtract(link.target for link in links)
    start = max(ends, key=surplus.__getitem__, default=links[-1].source)

    # Hierholzer's walk. It takes uninverted links first, so it inverts none if none need be.
    used: set[int] = set()
    walk: list[Link] = []
    backwards: list[Link] = []
    while (ways := exits[walk[-1].target if walk else start]) or walk:
        if not ways:
            backwards.append(walk.pop())
        elif (link := ways.pop()).factor not in used:
            used.add(link.factor)
            walk.append(link)
    if len(used) < len(links):
        return []
    both = [backwards[::-1], [~link for link in backwards]]
    return sorted(both, key=lambda chain: sum(link.inverted for link in chain))

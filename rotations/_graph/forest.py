"""Paths through an undirected graph, with no recursion."""

from collections import deque
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from .._values.frame import Tag


class TreeNode(NamedTuple):
    parent: Tag
    """A root is its own."""
    edge: int
    depth: int
    root: Tag


class SpanningForest:
    """A spanning forest of the edges in `order`, which takes each unless earlier ones connect."""

    def __init__(self, ends: Sequence[tuple[Tag, Tag]], order: Iterable[int]) -> None:
        leaders = {node: node for pair in ends for node in pair}
        neighbours: dict[Tag, list[tuple[int, Tag]]] = {node: [] for node in leaders}
        self._ends, self.frames = ends, tuple(leaders)
        self.closing: list[int] = []
        """The edges that each close a loop."""
        for edge in order:
            a, b = ends[edge]
            ours, theirs = _representative(leaders, a), _representative(leaders, b)
            if ours == theirs:
                self.closing.append(edge)
            else:
                leaders[theirs] = ours
                neighbours[a].append((edge, b))
                neighbours[b].append((edge, a))
        self.tree_nodes: dict[Tag, TreeNode] = {}
        """Each node's place, every parent before its children."""
        for root in self.frames:
            waiting = deque([(root, TreeNode(root, -1, 0, root))])
            while waiting:
                node, place = waiting.popleft()
                if node not in self.tree_nodes:
                    self.tree_nodes[node] = place
                    for edge, other in sorted(neighbours[node]):
                        waiting.append((other, TreeNode(node, edge, place.depth + 1, root)))

    def route(self, start: Tag, end: Tag) -> list[int]:
        """The edges from `start` to `end`, which are in one tree."""
        up: list[int] = []
        down: list[int] = []
        while start != end:
            here, there = self.tree_nodes[start], self.tree_nodes[end]
            if here.depth >= there.depth:
                up.append(here.edge)
                start = here.parent
            else:
                down.append(there.edge)
                end = there.parent
        return up + down[::-1]

    def loop(self, closing: int) -> list[int]:
        """The edges of the loop that one of `closing` makes, with that one last."""
        return [*self.route(*self._ends[closing]), closing]

    def connected_to(self, node: Tag) -> list[Tag]:
        """The other nodes of the same tree."""
        root = self.tree_nodes[node].root
        return [each for each in self.frames if self.tree_nodes[each].root == root and each != node]


def _representative(leaders: dict[Tag, Tag], node: Tag) -> Tag:
    """The node that stands for all those joined to `node`. Each search shortens the next."""
    while leaders[node] != node:
        leaders[node] = leaders[leaders[node]]
        node = leaders[node]
    return node

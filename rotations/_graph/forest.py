"""A spanning forest of an undirected graph. It uses no recursion, so chains can be any length."""

from collections import deque
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

from .._values.frame import Tag

Neighbours: TypeAlias = dict[Tag, list[tuple[int, Tag]]]
"""For each frame, the index of each of its edges and the frame at the other end."""


class TreeNode(NamedTuple):
    """Where a frame is in its tree."""

    parent: Tag
    """A root is its own parent."""
    edge: int
    """The index of the edge to the parent, or -1 for a root."""
    depth: int
    root: Tag

    @property
    def is_root(self) -> bool:
        return self.depth == 0


class SpanningForest:
    """One tree for each group of connected frames, built by Kruskal's algorithm.

    Edge `i` joins the two frames `ends[i]`. The edges are tried in `order`, and each is kept
    unless earlier ones already connect its frames.
    """

    def __init__(self, ends: Sequence[tuple[Tag, Tag]], order: Iterable[int]) -> None:
        self._ends = ends
        self.frames = tuple(dict.fromkeys(frame for pair in ends for frame in pair))
        self.closing: list[int] = []
        """The edges that were not kept. Each closes one loop."""
        self.tree_nodes: dict[Tag, TreeNode] = {}
        """The node of each frame. Every parent comes before its children."""

        neighbours = self._choose_edges(order)
        for frame in self.frames:
            if frame not in self.tree_nodes:
                self._add_tree(frame, neighbours)

    def _choose_edges(self, order: Iterable[int]) -> Neighbours:
        """Return the edges that are kept, and add the others to `closing`."""
        groups = {frame: frame for frame in self.frames}
        neighbours: Neighbours = {frame: [] for frame in self.frames}
        for edge in order:
            a, b = self._ends[edge]
            group_a, group_b = _representative(groups, a), _representative(groups, b)
            if group_a == group_b:
                self.closing.append(edge)
            else:
                groups[group_b] = group_a
                neighbours[a].append((edge, b))
                neighbours[b].append((edge, a))
        return neighbours

    def _add_tree(self, root: Tag, neighbours: Neighbours) -> None:
        """Add every frame that is connected to `root`, breadth first."""
        queue = deque([(root, TreeNode(root, -1, 0, root))])
        while queue:
            frame, node = queue.popleft()
            if frame not in self.tree_nodes:
                self.tree_nodes[frame] = node
                for edge, child in sorted(neighbours[frame]):
                    queue.append((child, TreeNode(frame, edge, node.depth + 1, root)))

    def route(self, start: Tag, end: Tag) -> list[int]:
        """Return the edges from `start` to `end`, which must be in the same tree."""
        from_start: list[int] = []
        from_end: list[int] = []
        # Climb from whichever is deeper, until the two meet.
        while start != end:
            start_node, end_node = self.tree_nodes[start], self.tree_nodes[end]
            if start_node.depth >= end_node.depth:
                from_start.append(start_node.edge)
                start = start_node.parent
            else:
                from_end.append(end_node.edge)
                end = end_node.parent
        return from_start + from_end[::-1]

    def loop(self, closing_edge: int) -> list[int]:
        """Return the edges of the loop that `closing_edge` closes, with that edge last."""
        return [*self.route(*self._ends[closing_edge]), closing_edge]

    def connected_to(self, frame: Tag) -> list[Tag]:
        """Return the other frames of the same tree."""
        root = self.tree_nodes[frame].root
        return [
            other for other in self.frames if self.tree_nodes[other].root == root and other != frame
        ]


def _representative(groups: dict[Tag, Tag], frame: Tag) -> Tag:
    """Return the frame that stands for the group of `frame` (union-find with path halving)."""
    while groups[frame] != frame:
        groups[frame] = groups[groups[frame]]
        frame = groups[frame]
    return frame

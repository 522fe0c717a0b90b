"""A frame graph as an SVG diagram: a tree from left to right, with an arrow for each edge."""

import itertools
from typing import NamedTuple

import numpy as np

from .._graph.graph import FrameGraph, tree_nodes_of
from .._history.history import AttitudeHistory
from .._values.frame import Tag
from . import svg
from .scene import BLUE, INK, ORANGE, Stroke, readable, text_width

MAX_FRAMES = 30
_MAX_EDGES = 60
_ROW_HEIGHT, _BOX_HEIGHT, _COLUMN_GAP = 38, 24, 48


class Box(NamedTuple):
    name: str
    column: int
    left: float
    right: float
    y: float


def _place_boxes(graph: FrameGraph) -> dict[Tag, Box]:
    places = dict(itertools.islice(tree_nodes_of(graph).items(), MAX_FRAMES))
    names = {frame: svg.shortened(readable(frame)) for frame in places}
    widths = np.zeros(MAX_FRAMES)
    for frame, place in places.items():
        widths[place.depth] = max(widths[place.depth], 18 + 7.5 * text_width(names[frame]))
    lefts = np.cumsum(widths + _COLUMN_GAP) - widths - _COLUMN_GAP + 2
    boxes, row = {}, 0
    waiting = [frame for frame, place in places.items() if not place.depth][::-1]
    while waiting:
        frame = waiting.pop()
        column = places[frame].depth
        sides = lefts[column], lefts[column] + widths[column]
        boxes[frame] = Box(names[frame], column, *sides, (row + 0.5) * _ROW_HEIGHT)
        children = [child for child, place in places.items() if place.parent == frame != child]
        waiting += children[::-1]
        row += not children
    return boxes


def _arrow_path(start: Box, end: Box) -> list[tuple[float, float]]:
    """Through the gaps between the boxes."""
    if start.column > end.column:
        return _arrow_path(end, start)[::-1]
    if start.column + 1 == end.column:
        return [(start.right, start.y), (end.left, end.y)]
    if start.column == end.column:
        low, lane = _BOX_HEIGHT / 4, start.right + _COLUMN_GAP / 3
        return [
            (start.right, start.y + low),
            (lane, start.y + low),
            (lane, end.y + low),
            (end.right, end.y + low),
        ]
    lane, leave, enter = (
        start.y + _ROW_HEIGHT / 2,
        start.right + _COLUMN_GAP / 3,
        end.left - _COLUMN_GAP / 3,
    )
    low = _BOX_HEIGHT / 3
    return [
        (start.right, start.y + low), (leave, lane), (enter, lane),
        (enter, end.y + low), (end.left, end.y + low),
    ]  # fmt: skip


def diagram(graph: FrameGraph) -> str:
    boxes = _place_boxes(graph)
    parts, listed = [], []
    for box in boxes.values():
        parts.append(
            f'<rect x="{box.left}" y="{box.y - _BOX_HEIGHT / 2}" width="{box.right - box.left}" '
            f'height="{_BOX_HEIGHT}" rx="5" fill="none" stroke="{INK}"/>'
        )
        parts.append(svg.text(box.name, (box.left + box.right) / 2, box.y, INK))
    shown = (edge for edge in graph.edges if edge.source in boxes and edge.target in boxes)
    for edge in itertools.islice(shown, _MAX_EDGES):
        changes = isinstance(edge, AttitudeHistory)
        colour = ORANGE if changes else BLUE
        start, end = boxes[edge.source], boxes[edge.target]
        points = np.array(_arrow_path(start, end))
        x, y = back = (points[-2] - points[-1]) / np.hypot(*(points[-2] - points[-1]))
        head = points[-1] + np.array(
            [[0, 0], 9 * back + [4 * y, -4 * x], 9 * back - [4 * y, -4 * x]]
        )
        name = f"{readable(edge.source)} -> {readable(edge.target)}"
        listed.append(f"{start.name} {'- - >' if changes else '---->'} {end.name}")
        parts.append(svg.line(Stroke(name, points, colour, 1.5, dashed=changes)))
        parts.append(svg.line(Stroke(f"head of {name}", head, colour, filled=True)))
    width = max(box.right for box in boxes.values()) + _COLUMN_GAP / 2
    height = max(box.y for box in boxes.values()) + _ROW_HEIGHT * 0.6
    description = "Frames, with an arrow for each edge"
    return svg.document(width, height, description, parts, "\n".join(listed))

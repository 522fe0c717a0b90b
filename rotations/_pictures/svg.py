"""Scenes as SVG images for a page of HTML, in colours that suit a light or a dark one."""

from collections.abc import Iterable
from html import escape
from urllib.parse import quote

from .._arrays.components import Array
from .scene import EXTENT, Scene, Stroke, text_width

_SIZE = 240
_LEGEND_LINE_HEIGHT = 16
_LONGEST_NAME = 28
# An image cannot take the page's colour. This has a contrast of over 3 with white and near black.
_GREY = "#808080"


def document(
    width: float, height: float, description: str, parts: Iterable[str], plain: str = ""
) -> str:
    """HTML that shows the image, or the text `plain` where no image is let through."""
    image = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{height:.0f}" '
        f'color="{_GREY}" font-family="sans-serif" font-size="12" stroke-linecap="round" '
        f'stroke-linejoin="round">{"".join(parts)}</svg>'
    )
    address = "data:image/svg+xml," + quote(image.replace('"', "'"), safe=" '=/:,")
    # A background, since nbconvert's sanitiser would print the source of an img or an svg.
    style = (
        f"width:{width:.0f}px;height:{height:.0f}px;flex:none;print-color-adjust:exact;"
        f"background-image:url(&quot;{address}&quot;)"
    )
    fallback = f'<pre style="display:none"><code>{escape(plain)}</code></pre>' if plain else ""
    return f'<div role="img" title="{escape(description)}" style="{style}">{fallback}</div>'


def text(content: str, x: float, y: float, colour: str, anchor: str = "middle") -> str:
    return (
        f'<text x="{x:.1f}" y="{y + 4:.1f}" fill="{colour}" text-anchor="{anchor}">'
        f"{escape(content)}</text>"
    )


def line(stroke: Stroke) -> str:
    """`stroke.points` are in pixels."""
    points = " ".join(f"{x:.1f},{y:.1f}" for x, y in stroke.points)
    if stroke.filled:
        paint = f'fill="{stroke.colour}"'
    else:
        paint = f'fill="none" stroke="{stroke.colour}" stroke-width="{stroke.width}"'
    paint += f' opacity="{stroke.opacity}"' * (stroke.opacity < 1)
    paint += ' stroke-dasharray="4 4"' * stroke.dashed
    return f'<polyline data-name="{escape(stroke.name)}" points="{points}" {paint}/>'


def shortened(name: str) -> str:
    if text_width(name) <= _LONGEST_NAME:
        return name
    kept = len(name) * _LONGEST_NAME // text_width(name) // 2 - 1
    return f"{name[:kept]}\N{HORIZONTAL ELLIPSIS}{name[-kept:]}"


def picture(scene: Scene) -> str:
    def pixels(points: Array) -> Array:
        result: Array = (1 + scene.project(points) * [1, -1] / EXTENT) * _SIZE / 2
        return result

    parts = [line(stroke._replace(points=pixels(stroke.points))) for stroke in scene.strokes]
    for label in scene.placed_labels():
        x, y = pixels(label.at)
        parts.append(text(label.text, x, y, label.colour))
    x, y = 4, _SIZE + _LEGEND_LINE_HEIGHT / 2
    for name, colour in scene.legend:
        name = shortened(name)
        width = 30 + 7 * text_width(name)
        if x > 4 and x + width > _SIZE + 8:
            x, y = 4, y + _LEGEND_LINE_HEIGHT
        parts.append(f'<rect x="{x}" y="{y - 1}" width="12" height="3" fill="{colour}"/>')
        parts.append(text(name, x + 16, y, colour, "start"))
        x += width
    description = "Axes: " + ", ".join(name for name, _ in scene.legend)
    return document(_SIZE, y + _LEGEND_LINE_HEIGHT / 2, description, parts)

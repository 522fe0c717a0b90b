"""Pieces of HTML that need no script or style sheet, and that sanitisers leave readable.

JupyterLab drops inline SVG from an untrusted notebook, but keeps most styles. nbconvert's sanitiser
drops every style, and prints as text any tag but a few: div, span, pre, code, b, i, table, tr, td.
"""

import re
from collections.abc import Iterable, Sequence
from html import escape

from .._values.frame import Tag
from .scene import readable

ARROW = " \N{RIGHTWARDS ARROW} "


def name(frame: Tag) -> str:
    """Return a frame's name as HTML."""
    text = escape(readable(frame))
    # Isolated, since a name written right to left would swap places with its neighbour.
    return text if text.isascii() else f"\N{FIRST STRONG ISOLATE}{text}\N{POP DIRECTIONAL ISOLATE}"


def arrow(source: Tag, target: Tag) -> str:
    return name(source) + ARROW + name(target)


def words(text: str) -> str:
    """Escape our own text, and write "deg" as a degree sign. Never pass a user's name."""
    return escape(text).replace(" deg/s", "\N{DEGREE SIGN}/s").replace(" deg", "\N{DEGREE SIGN}")


def words_around(text: str, names: Iterable[str]) -> str:
    """As `words`, for text that quotes the user's `names`, which are shown as written."""
    at_risk = sorted((each for each in names if "deg" in each), key=len, reverse=True)
    if not at_risk:
        return words(text)
    # Splitting on a group puts the names at the odd places.
    pieces = re.split(f"({'|'.join(map(re.escape, at_risk))})", text)
    return "".join(escape(piece) if i % 2 else words(piece) for i, piece in enumerate(pieces))


def div(content: str, style: str = "margin:3px 0") -> str:
    return f'<div style="{style}">{content}</div>'


def span(content: str, style: str) -> str:
    return f'<span style="{style}">{content}</span>'


def shown_without_styles(content: str) -> str:
    """Return hidden text that appears if a sanitiser removes the styles."""
    return span(content, "display:none")


def note(content: str) -> str:
    """Return a line of fainter text."""
    return div(content, "margin:3px 0;opacity:0.75")


def side_by_side(*parts: str) -> str:
    return div("".join(parts), "display:flex;flex-wrap:wrap;align-items:center;gap:4px 20px")


def _table(cells: Iterable[str], columns: int, align: str, style: str = "") -> str:
    # A notebook's own style sheet would stripe the rows, and centre the table.
    cell = f"padding:1px 7px;border:none;text-align:{align}"
    tds = [f'<td style="{cell}">{content}</td> ' for content in cells]
    rows = "".join(
        f'<tr style="background:transparent">{"".join(tds[i : i + columns])}</tr>'
        for i in range(0, len(tds), columns)
    )
    table = f'<table style="margin:0;font-size:13px">{rows}</table>'
    return div(div(table, f"display:inline-block;{style}"), "margin:6px 0")


def grid(cells: Iterable[str], columns: int) -> str:
    return _table(cells, columns, "left")


def matrix(cells: Sequence[str]) -> str:
    brackets = "border-style:solid;border-width:0 2px;border-radius:6px"
    return _table(map(words, cells), 3, "right", brackets)


def labelled(names: Sequence[str], cells: Iterable[str]) -> str:
    """Return a row of cells, with a name above each."""
    heads = [f'<i style="opacity:0.75">{each}</i>' for each in names]
    return _table([*heads, *map(words, cells)], len(names), "center")


def heading(kind: str, about: str) -> str:
    return div(f"<b>{escape(kind)}</b> {about}", "font-size:14px")


def card(value: object, about: str, picture: str, body: Iterable[str]) -> str:
    """Return a heading that names the class of `value`, above the picture and the body."""
    beside = div("".join(body), "flex:1 1 240px")
    return page(heading(type(value).__name__, about), side_by_side(picture, beside))


def page(*parts: str) -> str:
    # The classes keep a notebook from typesetting a name that holds dollar signs.
    """Wrap the parts in the outermost element, which sets the font."""
    return (
        '<div class="tex2jax_ignore mathjax_ignore" dir="ltr" style="font-family:sans-serif;'
        f'font-size:13px;line-height:1.4;overflow-wrap:anywhere">{"".join(parts)}</div>'
    )

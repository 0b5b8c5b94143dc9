"""Building HTML so that whatever is not marked as `Html` is escaped."""

import base64
from collections.abc import Iterable
from html import escape

from matplotlib.figure import Figure

from layoutlab.model.text import one_line
from layoutlab.pictures.canvas import render


class Html(str):
    """Markup that is ready to use."""


def _escaped(content: object) -> str:
    return content if isinstance(content, Html) else escape(one_line(content))


def join(*contents: object) -> Html:
    return Html("".join(map(_escaped, contents)))


def tag(name: str, *contents: object, kind: str = "") -> Html:
    """An element. `kind` is its class."""
    opening = f'{name} class="{escape(kind)}"' if kind else name
    return Html(f"<{opening}>{join(*contents)}</{name}>")


def table(headers: Iterable[str], rows: Iterable[Iterable[object]], *, kind: str = "") -> Html:
    head = tag("thead", tag("tr", *(tag("th", header) for header in headers)))
    body = tag("tbody", *(tag("tr", *(tag("td", cell) for cell in row)) for row in rows))
    return tag("div", tag("table", head, body, kind=kind), kind="scroll")


def image(figure: Figure, description: str) -> Html:
    svg = base64.b64encode(render(figure, "svg")).decode()
    return Html(f'<img alt="{escape(description)}" src="data:image/svg+xml;base64,{svg}">')

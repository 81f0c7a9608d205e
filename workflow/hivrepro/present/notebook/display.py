"""Showing Markdown and images in a notebook. Outside a kernel these do nothing."""

import base64
import math
import sys
from collections.abc import Sequence
from typing import Any

from hivrepro.text import Rows, folded, for_markdown, markdown_table


def say(content: Any, anchor: str = "") -> None:
    """Show Markdown, or a pandas table. `anchor` has the ids, parted by spaces, by which the site links to it."""
    markdown = content if isinstance(content, str) else _as_markdown(content)
    metadata = {"anchor": anchor} if anchor else {}
    _display({"text/markdown": markdown}, metadata)


def say_folded(title: str, markdown: str) -> None:
    _display({"text/markdown": folded(title, markdown)}, {"folded": True})


def say_table(header: Sequence[str], rows: Rows) -> None:
    say(markdown_table(header, rows))


def show_image(png: bytes, alt: str, width: int, anchor: str) -> None:
    data = {"image/png": base64.b64encode(png).decode(), "text/plain": alt}
    _display(data, {"image/png": {"alt": alt, "width": width}, "anchor": anchor})


def _as_markdown(table: Any) -> str:
    is_series = not hasattr(table, "columns")
    if is_series:
        table = table.to_frame()
    header = [for_markdown(str(name or "Name")) for name in (table.index.name, *table.columns)]
    rows = []
    for name, *values in table.itertuples():
        rows.append((for_markdown(str(name)), *map(_cell, values)))
    return markdown_table(header, rows)


def _cell(value: Any) -> str:
    if not isinstance(value, float):
        return for_markdown(str(value))
    if math.isnan(value):
        return "–"
    if 1e5 <= abs(value) < 1e15:
        return f"{value:,.0f}"
    return f"{value:,.5g}"


def _display(data: dict[str, str], metadata: dict[str, Any]) -> None:
    ipython = sys.modules.get("IPython")  # A kernel has loaded it; anywhere else it is not worth loading.
    if ipython and ipython.get_ipython():
        ipython.display.display(data, metadata=metadata, raw=True)

"""Showing Markdown and images in a notebook. Outside a kernel these do nothing."""

import base64
import sys
from collections.abc import Sequence
from typing import Any

from hivrepro.text import Rows, for_markdown, markdown_table


def say(content: Any, anchor: str = "") -> None:
    """Show Markdown, or a pandas table. `anchor` lets the site link to the section that this output is in."""
    if not isinstance(content, str):
        table = content if hasattr(content, "columns") else content.to_frame()
        rows = [(for_markdown(str(name)), *map(_cell, row)) for name, *row in table.itertuples()]
        content = markdown_table(
            [for_markdown(str(name or "Name")) for name in (table.index.name, *table.columns)], rows
        )
    _display({"text/markdown": content}, {"anchor": anchor} if anchor else {})


def say_table(header: Sequence[str], rows: Rows) -> None:
    say(markdown_table(header, rows))


def show_image(png: bytes, alt: str, width: int, anchor: str) -> None:
    data = {"image/png": base64.b64encode(png).decode(), "text/plain": alt}
    _display(data, {"image/png": {"alt": alt, "width": width}, "anchor": anchor})


def _cell(value: Any) -> str:
    if not isinstance(value, float):
        return for_markdown(str(value))
    return "–" if value != value else f"{value:,.0f}" if 1e5 <= abs(value) < 1e15 else f"{value:,.5g}"


def _display(data: dict[str, str], metadata: dict[str, Any]) -> None:
    if (ipython := sys.modules.get("IPython")) and ipython.get_ipython():
        ipython.display.display(data, metadata=metadata, raw=True)

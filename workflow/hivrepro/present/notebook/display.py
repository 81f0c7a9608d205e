"""Showing Markdown and images in a notebook. Outside a kernel these do nothing."""

import base64
import sys
from collections.abc import Sequence
from typing import Any

from hivrepro.text import Rows, markdown_table


def say(markdown: str, anchor: str = "") -> None:
    """`anchor` lets the site link to the section that this output is in."""
    _display({"text/markdown": markdown}, {"anchor": anchor} if anchor else {})


def say_table(header: Sequence[str], rows: Rows) -> None:
    say(markdown_table(header, rows))


def show_image(png: bytes, alt: str, width: int, anchor: str) -> None:
    data = {"image/png": base64.b64encode(png).decode(), "text/plain": alt}
    _display(data, {"image/png": {"alt": alt, "width": width}, "anchor": anchor})


def _display(data: dict[str, str], metadata: dict[str, Any]) -> None:
    if (ipython := sys.modules.get("IPython")) and ipython.get_ipython():
        ipython.display.display(data, metadata=metadata, raw=True)

"""Results that are meant to be read. Each prints as text, and a notebook shows its picture if it has one."""

from __future__ import annotations

from dataclasses import dataclass
from html import escape
from typing import Any, NoReturn


def illustrated(text: str, svg: str | None) -> str | None:
    """HTML for a text with its picture."""
    if svg is None:
        return None
    return f'<pre>{escape(text)}</pre><div style="overflow: auto">{svg}</div>'


@dataclass(frozen=True, repr=False)
class Report:
    """What an analysis has found."""

    verdict: str | None
    """As the command names it, such as "not_confluent". A logical reading has none."""
    text: str
    data: dict[str, Any]
    """What the command gives with `--json`."""
    svg: str | None
    """The graph of states from `explore`, unless it is too large to draw."""

    def __repr__(self) -> str:
        return self.text

    def __bool__(self) -> NoReturn:
        raise TypeError("a report is neither true nor false, since it may be `unknown`: compare its verdict")

    def _repr_html_(self) -> str | None:
        return illustrated(self.text, self.svg)


@dataclass(frozen=True, repr=False)
class Trace:
    """The firings of one run."""

    text: str
    data: dict[str, Any]
    """What `chr trace` gives with `--json`."""
    html: str
    """A page that steps through the run, and needs nothing else."""

    def __repr__(self) -> str:
        return self.text

    def _repr_html_(self) -> str:
        # The frame keeps the page's styles and script apart from the notebook's.
        style = "width: 100%; height: 36em; border: 0"
        return (
            f'<iframe title="CHR trace" sandbox="allow-scripts" style="{style}" srcdoc="{escape(self.html)}"></iframe>'
        )

"""What can go wrong. A goal that merely fails is no error."""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import Any

from ._terms import Value, decode


@dataclass(frozen=True)
class Diagnostic:
    """An error or a warning at a place. Lines and columns count from 1."""

    severity: str
    message: str
    file: str
    line: int
    column: int
    length: int
    help: str | None

    def __str__(self) -> str:
        advice = f" ({self.help})" if self.help else ""
        return f"{self.file}:{self.line}:{self.column}: {self.message}{advice}"


class Error(Exception):
    """The base of this package's exceptions. It prints as the `chr` command would print it."""

    message: str
    """The first message alone."""
    diagnostics: list[Diagnostic]
    """The messages that have a place."""


class InvalidError(Error):
    """A malformed program, goal or formula."""


class UncaughtError(Error):
    """A goal threw `ball`, and nothing caught it."""

    ball: Value


class LimitError(Error):
    """A run met the `limit` of "steps", "time", "memory" or "integer_size"."""

    limit: str


class HaltError(Error):
    """The program called `halt` with `code`. That ends the goal, and not Python."""

    code: int


def read_diagnostics(remarks: list[dict[str, Any]]) -> list[Diagnostic]:
    """The diagnostics of a reply."""
    return [Diagnostic(*(remark[field.name] for field in fields(Diagnostic))) for remark in remarks]


def read_error(failure: dict[str, Any]) -> Error:
    """The exception for a failure of the native part."""
    text = failure["text"].rstrip().removeprefix("error: ")

    error: Error
    if failure["kind"] == "exception":
        error = UncaughtError(text)
        error.ball = decode(failure["ball"])
    elif failure["kind"] == "limit":
        error = LimitError(text)
        error.limit = failure["limit"]
    elif failure["kind"] == "halted":
        error = HaltError(text)
        error.code = failure["code"]
    else:
        error = InvalidError(text)

    error.message = failure["message"]
    error.diagnostics = read_diagnostics(failure["diagnostics"])
    return error

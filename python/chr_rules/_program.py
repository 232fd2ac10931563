"""Loading a program, and asking about it."""

from __future__ import annotations

import json
import os
import re
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from . import _native
from ._builtins import Function, Test, native_builtins
from ._calls import ask, checked, count_or_none, interruptibly, seconds_or_none, to_json
from ._errors import Diagnostic, read_diagnostics
from ._reports import Report
from ._terms import Term, Value, decode_term, encode, encode_goal

FILE_NAME = re.compile(r"[\w./\\:~-]+\.(chr|pl)")


@dataclass(frozen=True)
class Bundled:
    """A program that comes with the package, such as `Bundled("course/leq")`."""

    name: str


class Program:
    """Compiled rules, as `load` gives them. A program never changes, and threads may share it."""

    def __init__(self, native: _native.Program) -> None:
        self._native = native

    def parse(self, text: str) -> Any:
        """Reads a term with this program's operators. An atom comes as a `Term`, so that it can be posted."""
        return decode_term(ask(self._native, "parse", text=text))

    def show(self, value: Value) -> str:
        """Writes a term with this program's operators."""
        text: str = ask(self._native, "show", term=encode(value))
        return text

    def lints(self) -> list[Diagnostic]:
        """All that `chr check` reports."""
        return read_diagnostics(interruptibly(lambda: ask(self._native, "lints")))

    def logic(self) -> Report:
        """The logical reading of each rule."""
        return self._analyse("logic")

    def explore(self, goal: str | Term, *, max_states: int | None = None, seconds: float | None = None) -> Report:
        """Follows every derivation from `goal`, when any applicable rule may fire."""
        options = _options(seconds, max_states=count_or_none("max_states", max_states))
        return self._analyse("explore", goal=encode_goal(goal), options=options)

    def confluence(
        self, *, ground: bool = False, assume_terminating: bool = False, seconds: float | None = None
    ) -> Report:
        """Whether the order of firings matters. With `ground`, only goals without variables count."""
        options = _options(seconds, ground=ground, assume_terminating=assume_terminating)
        return self._analyse("confluence", options=options)

    def termination(self, *, seconds: float | None = None) -> Report:
        """Proves that every derivation ends, or finds a goal that loops."""
        return self._analyse("termination", options=_options(seconds))

    def complete(self, *, seconds: float | None = None) -> Report:
        """Adds rules until every critical pair joins."""
        return self._analyse("complete", options=_options(seconds))

    def equivalent(self, other: Program, *, ground: bool = False, seconds: float | None = None) -> Report:
        """Whether both programs give the same answers. With `ground`, only goals without variables count."""
        if not isinstance(other, Program):
            raise TypeError(f"a program is compared with a Program from load(), not {type(other).__name__}")

        options = to_json(_options(seconds, ground=ground))
        reply = interruptibly(lambda: checked(self._native.equivalent, other._native, options))
        return _read_report(json.loads(reply))

    def _analyse(self, analysis: str, **details: object) -> Report:
        return _read_report(interruptibly(lambda: ask(self._native, analysis, **details)))


def load(
    *sources: str | os.PathLike[str] | Bundled,
    tests: Mapping[str, Test] | None = None,
    functions: Mapping[str, Function] | None = None,
    join_order: Literal["planned", "written"] = "planned",
) -> Program:
    """Compiles the sources as one program. A `str` is the text of rules, and a `Path` is a file.

    `tests` and `functions` are built-ins, under names such as "prime/1". A test succeeds if its result is true. A
    function gets all arguments but the last, with which its result is unified; it fails by returning `None`.
    """
    if join_order not in ("planned", "written"):
        raise ValueError(f"join_order is 'planned' or 'written', not {join_order!r}")

    described = [_describe(source, number) for number, source in enumerate(sources, 1)]
    request = to_json({"sources": described, "written_join_order": join_order == "written"})
    builtins = native_builtins(tests or {}, functions or {})
    native = interruptibly(lambda: checked(_native.Program, request, builtins))

    for warning in read_diagnostics(interruptibly(lambda: ask(native, "warnings"))):
        warnings.warn(str(warning), stacklevel=2)
    return Program(native)


def _describe(source: object, number: int) -> dict[str, object]:
    if isinstance(source, Bundled):
        return {"bundled": source.name}
    if isinstance(source, os.PathLike):
        return {"file": os.fsdecode(source)}
    if not isinstance(source, str):
        raise TypeError(f"a source is a str, a Path or a Bundled, not {type(source).__name__}")
    if FILE_NAME.fullmatch(source):
        raise ValueError(f"a str is the text of rules; to load a file, give pathlib.Path({source!r})")

    name = "program" if number == 1 else f"program {number}"
    return {"text": {"name": name, "text": source}}


def _options(seconds: float | None, **others: object) -> dict[str, object]:
    return {"seconds": seconds_or_none(seconds), **others}


def _read_report(reply: dict[str, Any]) -> Report:
    data = reply["data"]
    verdict = data.get("verdict", data.get("termination"))
    return Report(verdict=verdict, text=reply["text"].rstrip(), data=data, svg=reply["svg"])

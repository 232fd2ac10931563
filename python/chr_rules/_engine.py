"""Running goals."""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass
from typing import Any, TextIO

from . import _native
from ._calls import ask, send_limits
from ._program import Program
from ._reports import Trace
from ._terms import Term, decode, decode_term, encode_goal


@dataclass(frozen=True, repr=False)
class Answer:
    """The bindings and the store after a goal has succeeded. `answer["X"]` is the value of X."""

    bindings: dict[str, Any]
    """The goal's bound variables, except those whose names start with `_`."""
    store: list[Term]
    """The constraints left: kind by kind as declared, and the newest first."""
    waiting: list[Term]
    """The goals of `freeze`, `dif`, `when` and `library(clpfd)` that still wait."""
    text: str

    def __getitem__(self, name: str) -> Any:
        return self.bindings[name]

    def __contains__(self, name: str) -> bool:
        return name in self.bindings

    def __repr__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Statistics:
    """The work of the latest goal."""

    steps: int
    peak_memory: int
    firings: dict[str, int]
    """By the name of the rule, the busiest first."""


class Engine:
    """A constraint store with its bindings, on which goals run, one at a time.

    What the program writes goes to `output`, or else to `sys.stdout`, when each goal or answer is done.
    """

    def __init__(self, program: Program, *, output: TextIO | None = None) -> None:
        if not isinstance(program, Program):
            raise TypeError(f"an engine runs a Program from load(), not {type(program).__name__}")
        self._native = _native.Engine(program._native)
        self._output = output

    def post(self, goal: str | Term) -> bool:
        """Runs `goal`, and keeps its first answer. If it fails or raises, the store and the bindings are as before."""
        succeeded: bool = self._run("post", goal=encode_goal(goal))
        return succeeded

    def solve(self, goal: str | Term) -> Answers:
        """The answers of `goal`, found one at a time by backtracking."""
        return Answers(self, ask(self._native, "solve", goal=encode_goal(goal)))

    @property
    def store(self) -> list[Term]:
        """A copy of the constraints, the oldest first."""
        return [decode_term(tokens) for tokens in ask(self._native, "store")]

    def value(self, name: str) -> Any:
        """The value of a variable of an earlier goal; a `Var` while it is unbound. Raises `KeyError` for other names."""
        tokens = ask(self._native, "value", name=name)
        if tokens is None:
            raise KeyError(name)
        return decode(tokens)

    def mark(self) -> AbstractContextManager[Mark]:
        """For a `with` block, whose end undoes what was posted in it, unless the mark has been committed."""
        return _marked(self._native)

    def trace(self, goal: str | Term, *, verbose: bool = False) -> Trace:
        """Records a run of `goal` to its first answer, and undoes it. An error or a limit ends the trace, and is in it."""
        reply = self._run("trace", goal=encode_goal(goal), verbose=verbose)

        text, data = reply["text"].strip(), reply["data"]
        if "error" in data:
            text = f"{text}\n{data['status']}: {data['error']['message']}".lstrip()
        return Trace(text=text, data=data, html=reply["page"])

    def set_limits(self, *, steps: int | None = None, seconds: float | None = None, memory: int | None = None) -> None:
        """Replaces the limits of each goal. By default only memory is limited, to 2 GiB."""
        send_limits(self._native, steps, seconds, memory)

    def statistics(self) -> Statistics:
        """The work of the latest goal."""
        reply = ask(self._native, "statistics")

        firings: Counter[str] = Counter()
        for work in reply["rules"]:
            firings[work["rule"]] += work["firings"]
        return Statistics(reply["steps"], reply["peak_memory"], dict(firings.most_common()))

    def _run(self, action: str, **details: object) -> Any:
        try:
            return ask(self._native, action, **details)
        finally:
            self._pass_on_output()

    def _pass_on_output(self) -> None:
        try:
            written = ask(self._native, "output")
        except RuntimeError:
            # Another goal is running, and its caller will pass the output on.
            return
        if written:
            print(written, end="", file=self._output or sys.stdout)


class Answers(Iterator[Answer]):
    """An open search. The engine is in the state of the latest answer.

    The goal is undone when the answers run out, when this is closed or dropped, or when the engine is next changed.
    """

    def __init__(self, engine: Engine, number: int) -> None:
        self._engine = engine
        self._number = number
        self._is_open = True
        self._has_answer = False

    def __next__(self) -> Answer:
        if not self._is_open:
            raise StopIteration

        reply = self._engine._run("next", search=self._number)
        if reply is None:
            self._is_open = False
            raise StopIteration

        self._has_answer = True
        return Answer(
            bindings={name: decode(tokens) for name, tokens in reply["bindings"]},
            store=[decode_term(tokens) for tokens in reply["store"]],
            waiting=[decode_term(tokens) for tokens in reply["waiting"]],
            text=reply["text"],
        )

    def keep(self) -> None:
        """Ends the search, and leaves the engine in the state of the latest answer."""
        if not (self._has_answer and self._end(keep=True)):
            raise RuntimeError("there is no answer to keep: the search has ended, or has not begun")

    def close(self) -> None:
        """Ends the search, and undoes the goal."""
        self._end(keep=False)

    def __del__(self) -> None:
        # If the engine is busy, the goal that it runs has ended this search already.
        with suppress(RuntimeError):
            self.close()

    def _end(self, *, keep: bool) -> bool:
        was_open: bool = self._is_open and ask(self._engine._native, "close", search=self._number, keep=keep)
        self._is_open = False
        return was_open


class Mark:
    """The state of an engine at the start of a `with` block."""

    def __init__(self, native: _native.Engine, number: int) -> None:
        self._native = native
        self._number = number

    def commit(self) -> None:
        """Keeps what has been posted since the mark. That ends it, and the marks made after it."""
        if not ask(self._native, "commit", mark=self._number):
            raise RuntimeError("this mark has already ended")


@contextmanager
def _marked(native: _native.Engine) -> Iterator[Mark]:
    number = ask(native, "mark")
    try:
        yield Mark(native, number)
    finally:
        ask(native, "undo", mark=number)

"""The solver for constraints over feature trees."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from enum import Enum
from typing import Any, Literal

from . import _native
from ._calls import ask, checked, interruptibly, send_limits
from ._errors import read_diagnostics
from ._reports import illustrated


class Verdict(str, Enum):
    """A solver's answer. It equals its name in lower case, and only `SAT` and `ENTAILED` are true."""

    SAT = "sat"
    UNSAT = "unsat"
    ENTAILED = "entailed"
    DISENTAILED = "disentailed"
    UNDETERMINED = "undetermined"

    def __bool__(self) -> bool:
        return self in (Verdict.SAT, Verdict.ENTAILED)

    def __str__(self) -> str:
        return self.value

    def __repr__(self) -> str:
        return self.value


@dataclass(frozen=True, eq=False, repr=False)
class Node:
    """A tree in a model. Trees may share nodes, and a record may contain itself."""

    label: str
    """The kind of a file, or the sort of a record."""
    features: dict[str, Node]

    def __repr__(self) -> str:
        return f"<Node {self.label} with features {list(self.features)}>"


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """The answer to a problem. It is true if its verdict is."""

    verdict: Verdict
    model: dict[str, Node] | None
    """The tree of each variable; for `UNDETERMINED`, a counterexample."""
    text: str
    data: dict[str, Any]
    """What `chr ft solve --model --explain` gives with `--json`."""
    svg: str | None
    """The model, unless it is too large to draw."""

    def __bool__(self) -> bool:
        return bool(self.verdict)

    def __repr__(self) -> str:
        return self.text

    def _repr_html_(self) -> str | None:
        return illustrated(self.verdict.value, self.svg)


class Solver:
    """An incremental solver for file trees or record trees. Formulas are in the notation of `chr ft`."""

    def __init__(self, theory: Literal["files", "records"] = "files") -> None:
        self._native = interruptibly(lambda: checked(_native.Solver, theory))

    def post(self, formula: str) -> bool:
        """Adds a formula, and propagates. `False` means unsatisfiable until an undo, and `True` promises nothing."""
        may_hold: bool = ask(self._native, "post", formula=formula)
        return may_hold

    def assume(self, formula: str) -> None:
        """Adds a formula, and leaves all work on it to the next question."""
        ask(self._native, "assume", formula=formula)

    def is_satisfiable(self) -> bool:
        """Whether what has been posted has a model."""
        has_model: bool = ask(self._native, "is_satisfiable")
        return has_model

    def entails(self, formula: str) -> Verdict:
        """Whether what has been posted entails `formula`, entails its negation, or does neither."""
        return Verdict(ask(self._native, "entails", formula=formula))

    def solve(self, problem: str = "true") -> Solution:
        """Decides `p` or `p |= q` together with what has been posted, and leaves the solver as it was."""
        reply = self._answer("solve", problem)
        data = reply["data"]
        model = _read_model(data["model"]) if "model" in data else None
        return Solution(Verdict(data["verdict"]), model, reply["text"].rstrip(), data, reply["svg"])

    def simplify(self, problem: str) -> str:
        """An equivalent disjunction of solved forms, or "false"."""
        formula: str = self._answer("simplify", problem)["data"]["formula"]
        return formula

    def mark(self) -> AbstractContextManager[None]:
        """For a `with` block, whose end takes back what was posted in it."""
        return _marked(self._native)

    def set_limits(self, *, steps: int | None = None, seconds: float | None = None, memory: int | None = None) -> None:
        """Replaces the limits, which are as for an engine."""
        send_limits(self._native, steps, seconds, memory)

    def _answer(self, question: str, problem: str) -> Any:
        reply = ask(self._native, question, problem=problem)
        for warning in read_diagnostics(reply["warnings"]):
            warnings.warn(str(warning), stacklevel=3)
        return reply


@contextmanager
def _marked(native: _native.Solver) -> Iterator[None]:
    ask(native, "mark")
    try:
        yield
    finally:
        ask(native, "undo")


def _read_model(model: dict[str, Any]) -> dict[str, Node]:
    nodes = [Node(entry["kind"] if "kind" in entry else entry["sort"], {}) for entry in model["nodes"]]
    for node, entry in zip(nodes, model["nodes"]):
        node.features.update((feature, nodes[child]) for feature, child in entry.get("features", {}).items())
    return {variable: nodes[root] for variable, root in model["roots"].items()}

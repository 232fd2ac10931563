"""Formulas over file trees, and their text in the notation of `chr ft`."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

POSIX_KINDS = ("dir", "reg", "symlink", "char", "block", "pipe", "sock")

Names = tuple[str, ...]


@dataclass(frozen=True)
class Literal:
    """A claim about the tree x, and perhaps y. The names are a feature, a set of them, a path or a kind."""

    form: str
    x: str
    names: Names = ()
    y: str = ""


@dataclass(frozen=True)
class Compound:
    """An `and`, an `or` or a `not`."""

    connective: str
    parts: tuple["Formula", ...]


Formula = Literal | Compound


def eq(x: str, y: str) -> Literal:
    return Literal("eq", x, (), y)


def kind(x: str, name: str) -> Literal:
    return Literal("kind", x, (name,))


def feat(x: str, f: str, y: str) -> Literal:
    return Literal("feat", x, (f,), y)


def maybe(x: str, f: str, y: str) -> Literal:
    return Literal("maybe", x, (f,), y)


def absent(x: str, f: str) -> Literal:
    return Literal("absent", x, (f,))


def fence(x: str, fs: Names) -> Literal:
    return Literal("fence", x, fs)


def sim(x: str, fs: Names, y: str) -> Literal:
    return Literal("sim", x, fs, y)


def resolve(root: str, path: Names, end: str) -> Literal:
    return Literal("resolve", root, path, end)


def noresolve(root: str, path: Names) -> Literal:
    return Literal("noresolve", root, path)


def all_of(*parts: Formula) -> Compound:
    return Compound("and", parts)


def any_of(*parts: Formula) -> Compound:
    return Compound("or", parts)


def denied(formula: Formula) -> Compound:
    return Compound("not", (formula,))


def literals(formula: Formula) -> Iterator[Literal]:
    if isinstance(formula, Literal):
        yield formula
    else:
        for part in formula.parts:
            yield from literals(part)


def variables(formula: Formula) -> list[str]:
    return sorted({name for literal in literals(formula) for name in (literal.x, literal.y)} - {""})


def features(formula: Formula) -> list[str]:
    return sorted({name for literal in literals(formula) if literal.form != "kind" for name in literal.names})


SPELLINGS = {
    "eq": "{x} = {y}",
    "kind": "{names}({x})",
    "feat": "{x}[{names}]{y}",
    "maybe": "{x}[{names}]{y}?",
    "absent": "{x}[{names}]^",
    "fence": "{x}[{{{names}}}]",
    "sim": "{x} ~{{{names}}} {y}",
    "resolve": 'resolve({x}, "/", "/{path}", {y})',
    "noresolve": 'noresolve({x}, "/", "/{path}")',
}


def notation(formula: Formula) -> str:
    if isinstance(formula, Literal):
        names, path = ",".join(formula.names), "/".join(formula.names)
        return SPELLINGS[formula.form].format(x=formula.x, y=formula.y, names=names, path=path)

    parts = [notation(part) for part in formula.parts]
    if formula.connective == "not":
        return f"!{parts[0]}"
    separator = " & " if formula.connective == "and" else " | "
    return f"({separator.join(parts)})"


class Problem(NamedTuple):
    """A formula, or an entailment if there is a consequence, with its right verdict."""

    verdict: str
    formula: Formula
    consequence: Formula | None = None
    kinds: Names = POSIX_KINDS

    def text(self) -> str:
        declaration = "" if self.kinds == POSIX_KINDS else f"kinds {', '.join(self.kinds)}. "
        question = f" |= {notation(self.consequence)}" if self.consequence else ""
        return declaration + notation(self.formula) + question

    def sought(self) -> Formula:
        """What a model of the problem satisfies. For an entailment, that is a counterexample."""
        return all_of(self.formula, denied(self.consequence)) if self.consequence else self.formula

"""Terms as Python values, and as the flat lists of tokens that the native part reads and writes.

The tokens are in postfix order, and what a term shares is given once. Every operation on a whole term goes through
them, so none recurses, and none takes longer than the term is large.
"""

from __future__ import annotations

import json
import operator
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple, SupportsIndex, Union

from . import _native

Token = dict[str, Any]

# Larger integers travel in hexadecimal, which Python converts at any size.
GREATEST_PLAIN_INTEGER = 2**53 - 1


class _ShownAsText:
    __slots__ = ()

    def __repr__(self) -> str:
        request = json.dumps({"do": "show", "term": encode(self)}, ensure_ascii=False)
        text: str = json.loads(_empty_program().call(request))
        return text


@dataclass(frozen=True, repr=False)
class Var(_ShownAsText):
    """A logical variable, known by its name. Each `Var("_")` is a variable of its own."""

    name: str

    def __post_init__(self) -> None:
        is_word = isinstance(self.name, str) and self.name.isidentifier()
        if not (is_word and (self.name[0].isupper() or self.name[0] == "_")):
            raise ValueError(f"a variable's name is a word that starts with a capital or `_`, not {self.name!r}")


@dataclass(frozen=True, repr=False)
class String(_ShownAsText):
    """A Prolog string, as rules write it in double quotes. A plain `str` is an atom."""

    text: str

    def __post_init__(self) -> None:
        if not isinstance(self.text, str):
            raise TypeError(f"a String holds a str, not {type(self.text).__name__}")


class Term(_ShownAsText):
    """A name applied to arguments: `Term("edge", "a", 1)` is `edge(a, 1)`.

    With no arguments it is an atom, and equal to its name.
    """

    __slots__ = ("_args", "_name")
    __match_args__ = ("name", "args")

    def __init__(self, name: str, *args: Value) -> None:
        if not isinstance(name, str):
            raise TypeError(f"a term's name is a str, not {type(name).__name__}")
        for arg in args:
            if not isinstance(arg, (list, Term)):
                _constant_token(arg)  # Refuses a wrong argument here, where the mistake is.

        self._name = name
        self._args = args

    @property
    def name(self) -> str:
        """The name before the brackets."""
        return self._name

    @property
    def args(self) -> tuple[Any, ...]:
        """The arguments, each a `Value`."""
        return self._args

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, (Term, str)):
            return NotImplemented
        return _structure(self) == _structure(other)

    def __hash__(self) -> int:
        return hash(_structure(self) if self._args else self._name)

    def __reduce__(self) -> tuple[Any, ...]:
        return decode_term, (encode(self),)


# The items of a list are values too. Saying so would make type checkers refuse a `list[int]`.
Value = Union[int, float, str, String, Var, Term, list[Any]]


class _Closing(NamedTuple):
    """Stands after the parts of a compound term or a list, among the work that `encode` has left."""

    whole: object
    token: Token


def encode(value: object) -> list[Token]:
    """The tokens of a value."""
    tokens: list[Token] = []
    positions: dict[int, int] = {}
    opened: set[int] = set()
    work = [value]

    while work:
        item = work.pop()
        if isinstance(item, _Closing):
            positions[id(item.whole)] = len(tokens)
            tokens.append(item.token)
        elif id(item) in positions:
            tokens.append({"same": positions[id(item)]})
        elif id(item) in opened:
            raise ValueError("a list that contains itself is not a term")
        elif isinstance(item, list):
            opened.add(id(item))
            work.append(_Closing(item, {"list": len(item)}))
            work.extend(reversed(item))
        elif isinstance(item, Term) and item.args:
            opened.add(id(item))
            work.append(_Closing(item, {"compound": [item.name, len(item.args)]}))
            work.extend(reversed(item.args))
        else:
            tokens.append(_constant_token(item))

    return tokens


def _constant_token(value: object) -> Token:
    if isinstance(value, str):
        return {"atom": value}
    if isinstance(value, bool):
        raise TypeError(f"{value} is not a term: give the atom {str(value).lower()!r}, or the integer {int(value)}")
    if isinstance(value, float):
        return {"float": float.__repr__(value)}
    if isinstance(value, Var):
        return {"var": value.name}
    if isinstance(value, String):
        return {"string": value.text}
    if isinstance(value, Term):
        return {"atom": value.name}
    if isinstance(value, (int, SupportsIndex)):
        integer = operator.index(value)
        return {"int": integer} if abs(integer) <= GREATEST_PLAIN_INTEGER else {"big": f"{integer:x}"}

    kind = type(value).__name__
    raise TypeError(f"a value of type {kind} is not a term: give an int, float, str, list, String, Var or Term")


def decode(tokens: Sequence[Token]) -> Any:
    """The value that the tokens stand for."""
    stack: list[Value] = []
    made: list[Value] = []

    for token in tokens:
        [(kind, content)] = token.items()
        value: Value
        if kind == "compound":
            name, arity = content
            value = Term(name, *_take(stack, arity))
        elif kind == "list":
            value = _take(stack, content)
        elif kind == "same":
            value = made[content]
        else:
            value = _CONSTANT_READERS[kind](content)
        made.append(value)
        stack.append(value)

    return stack.pop()


def decode_term(tokens: Sequence[Token]) -> Any:
    """As `decode`, for a goal or a constraint. An atom becomes a `Term`, since a `str` would be read as a goal's text."""
    value = decode(tokens)
    return Term(value) if isinstance(value, str) else value


_CONSTANT_READERS: dict[str, Any] = {
    "int": int,
    "big": lambda digits: int(digits, 16),
    "float": float,
    "atom": str,
    "string": String,
    "var": Var,
}


def _take(stack: list[Any], count: int) -> list[Any]:
    start = len(stack) - count
    taken = stack[start:]
    del stack[start:]
    return taken


def _structure(value: Value) -> tuple[object, ...]:
    """The distinct subterms, each naming its parts by their numbers. It is the same whatever the value shares."""
    numbers: dict[tuple[object, ...], int] = {}
    stack: list[int] = []
    made: list[int] = []

    for token in encode(value):
        [(kind, content)] = token.items()
        if kind == "same":
            number = made[content]
        elif kind == "compound":
            name, arity = content
            number = numbers.setdefault((kind, name, *_take(stack, arity)), len(numbers))
        elif kind == "list":
            number = numbers.setdefault((kind, *_take(stack, content)), len(numbers))
        else:
            number = numbers.setdefault((kind, content), len(numbers))
        made.append(number)
        stack.append(number)

    return tuple(numbers)


def encode_goal(goal: str | Term) -> str | list[Token]:
    """A goal as a request has it: text to parse, or tokens."""
    if isinstance(goal, str):
        return goal
    if isinstance(goal, Term):
        return encode(goal)
    raise TypeError(f"a goal is a str or a Term, not {type(goal).__name__}")


@cache
def _empty_program() -> _native.Program:
    """It knows the standard operators."""
    return _native.Program(json.dumps({"sources": []}), [])

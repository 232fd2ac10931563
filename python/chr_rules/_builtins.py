"""Python functions as built-ins.

The native part gives a built-in the list of its arguments. The reply is `None` to fail, the empty text to succeed, or
a term to unify with the last argument.
"""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping

from ._calls import to_json
from ._terms import Value, decode, encode

Test = Callable[..., object]
Function = Callable[..., "Value | None"]
NativeBuiltin = tuple[str, int, Callable[[str], "str | None"]]


def native_builtins(tests: Mapping[str, Test], functions: Mapping[str, Function]) -> list[NativeBuiltin]:
    """The built-ins of `load`, as the native part takes them."""
    for indicator, builtin in [*tests.items(), *functions.items()]:
        if not callable(builtin):
            raise TypeError(f"the built-in {indicator} is not callable")
        if indicator in tests and indicator in functions:
            raise ValueError(f"{indicator} is given both as a test and as a function")

    native_tests = [_from_test(indicator, test) for indicator, test in tests.items()]
    native_functions = [_from_function(indicator, function) for indicator, function in functions.items()]
    return native_tests + native_functions


def _from_test(indicator: str, test: Test) -> NativeBuiltin:
    name, arity = _split(indicator)

    def call(request: str) -> str | None:
        args = decode(json.loads(request))
        return "" if test(*args) else None

    return name, arity, call


def _from_function(indicator: str, function: Function) -> NativeBuiltin:
    name, arity = _split(indicator)
    if arity == 0:
        raise ValueError(f"the function {indicator} needs an argument for its result, as in {name}/1")

    def call(request: str) -> str | None:
        args = decode(json.loads(request))
        result = function(*args[:-1])
        if result is None:
            return None

        try:
            return to_json(encode(result))
        except TypeError as error:
            raise TypeError(f"in the result of {indicator}, {error}") from None

    return name, arity, call


def _split(indicator: str) -> tuple[str, int]:
    name, _, arity = indicator.rpartition("/")
    if not (name and arity.isdecimal()):
        raise ValueError(f"a built-in is named with its number of arguments, as in 'prime/1', not {indicator!r}")
    return name, int(arity)

"""Calling the native part, whose requests and replies are JSON."""

from __future__ import annotations

import json
import operator
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any, TypeVar

from . import _native
from ._errors import read_error

Result = TypeVar("Result")

# On Windows, Ctrl-C does not end a wait, and is only noticed after it.
LONGEST_WAIT = 0.1


def to_json(request: object) -> str:
    """A request as text."""
    return json.dumps(request, ensure_ascii=False, allow_nan=False)


def checked(native_function: Callable[..., Result], *args: object) -> Result:
    """Calls a native function, and raises its failure as one of the package's exceptions."""
    try:
        return native_function(*args)
    except _native.Failure as failure:
        raise read_error(json.loads(failure.args[0])) from None


def ask(target: _native.Program | _native.Engine | _native.Solver, action: str, **details: object) -> Any:
    """Sends one request, and gives the reply."""
    return json.loads(checked(target.call, to_json({"do": action, **details})))


def interruptibly(work: Callable[[], Result]) -> Result:
    """Lets Ctrl-C end the wait for work that does not look for signals. The work then runs out in its own thread."""
    outcome: Future[Result] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:  # noqa: BLE001 (the waiting thread raises it)
            outcome.set_exception(error)

    threading.Thread(target=run, name="chr_rules", daemon=True).start()
    while not outcome.done():
        wait([outcome], LONGEST_WAIT)
    return outcome.result()


def count_or_none(name: str, value: int | None) -> int | None:
    """Checks the argument called `name`, so that a complaint can name it."""
    if value is None:
        return None
    if not hasattr(value, "__index__") or not 0 <= value < 2**64:
        raise ValueError(f"{name} must be an integer from 0 to 2**64 - 1, not {value!r}")
    return operator.index(value)


def seconds_or_none(value: float | None) -> float | None:
    """Checks an argument called `seconds`."""
    if value is not None and not (isinstance(value, (int, float)) and 0 <= value < float("inf")):
        raise ValueError(f"seconds must be a finite number that is not negative, not {value!r}")
    return value


def send_limits(
    target: _native.Engine | _native.Solver, steps: int | None, seconds: float | None, memory: int | None
) -> None:
    """Replaces the limits of an engine or a solver."""
    steps, memory = count_or_none("steps", steps), count_or_none("memory", memory)
    ask(target, "limits", steps=steps, seconds=seconds_or_none(seconds), memory=memory)

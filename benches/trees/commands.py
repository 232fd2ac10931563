"""Shell commands, as formulas that relate the root before them to the root after them."""

import itertools
from collections.abc import Callable, Iterable

from .formulas import (
    Formula,
    Names,
    absent,
    all_of,
    any_of,
    denied,
    eq,
    feat,
    fence,
    kind,
    noresolve,
    resolve,
    sim,
)

# What a command says of the old root and the new one.
Command = Callable[[str, str], Formula]
# What is said of a directory's entry under a name.
Entry = Callable[[str, str], Formula]

_numbers = itertools.count()


def fresh() -> str:
    return f"v{next(_numbers)}"


def empty_directory(parent: str, name: str) -> Formula:
    child = fresh()
    return all_of(feat(parent, name, child), fence(child, ()))


def regular_file(parent: str, name: str) -> Formula:
    child = fresh()
    return all_of(feat(parent, name, child), kind(child, "reg"))


def is_a(root: str, path: Names, wanted: str) -> Formula:
    end = fresh()
    return all_of(resolve(root, path, end), kind(end, wanted))


def is_not_a(root: str, path: Names, unwanted: str) -> Formula:
    end = fresh()
    return all_of(resolve(root, path, end), denied(kind(end, unwanted)))


def change(path: Names, before: Entry, after: Entry) -> Command:
    """Only the entry at the path changes."""

    def formula(old: str, new: str) -> Formula:
        parts: list[Formula] = []
        for name in path[:-1]:
            old_child, new_child = fresh(), fresh()
            parts += [sim(old, (name,), new), feat(old, name, old_child), feat(new, name, new_child)]
            old, new = old_child, new_child
        return all_of(*parts, sim(old, path[-1:], new), before(old, path[-1]), after(new, path[-1]))

    return formula


def mkdir(path: Names) -> Command:
    return change(path, absent, empty_directory)


def rmdir(path: Names) -> Command:
    return change(path, empty_directory, absent)


def create(path: Names) -> Command:
    return change(path, absent, regular_file)


def rm(path: Names) -> Command:
    return change(path, regular_file, absent)


def try_mkdir(path: Names) -> Command:
    """`mkdir p || true`: success, or one of three errors."""

    def formula(old: str, new: str) -> Formula:
        errors = [resolve(old, path, fresh()), noresolve(old, path[:-1]), is_not_a(old, path[:-1], "dir")]
        return any_of(mkdir(path)(old, new), *(all_of(error, eq(old, new)) for error in errors))

    return formula


def ensure(path: Names) -> Command:
    """`[ -d p ] || mkdir p`, under `set -e`."""
    return lambda old, new: any_of(all_of(is_a(old, path, "dir"), eq(old, new)), mkdir(path)(old, new))


def rm_f(path: Names) -> Command:
    """`rm -f p`, under `set -e`."""
    return lambda old, new: any_of(all_of(noresolve(old, path), eq(old, new)), rm(path)(old, new))


def touch(path: Names) -> Command:
    """`touch p`, under `set -e`."""
    return lambda old, new: any_of(all_of(resolve(old, path, fresh()), eq(old, new)), create(path)(old, new))


def run(root: str, commands: Iterable[Command]) -> tuple[Formula, str]:
    """The formula of the commands in a row, and the root after the last."""
    parts = []
    for command in commands:
        old, root = root, fresh()
        parts.append(command(old, root))
    return all_of(*parts), root

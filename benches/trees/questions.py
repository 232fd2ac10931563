"""Questions that a script verifier asks, of any size n. Each verdict is known by construction."""

import itertools
from collections.abc import Callable

from .commands import Command, create, ensure, is_a, mkdir, rm, rm_f, rmdir, run, touch, try_mkdir
from .formulas import Formula, Names, Problem, all_of, denied, eq, kind, noresolve, resolve

PASSWD = ("etc", "passwd")


def spread(n: int) -> list[Names]:
    """Paths in five directories under /var."""
    return [("var", f"d{i % 5}", f"f{i}") for i in range(n)]


def package(n: int) -> list[tuple[Names, bool]]:
    """A tree of fan-out 4 under /opt, breadth first: each path, and whether it is a directory."""
    paths: list[Names] = [("opt", "app")]
    for i in range(1, n):
        paths.append((*paths[(i - 1) // 4], f"n{i}"))
    return [(path, 4 * i + 1 < n) for i, path in enumerate(paths)]


def install(entries: list[tuple[Names, bool]]) -> list[Command]:
    return [mkdir(path) if is_directory else create(path) for path, is_directory in entries]


def uninstall(entries: list[tuple[Names, bool]]) -> list[Command]:
    return [rmdir(path) if is_directory else rm(path) for path, is_directory in reversed(entries)]


def same_effect(one: list[Command], other: list[Command]) -> Problem:
    (first, x), (second, y) = run("r", one), run("r", other)
    return Problem("entailed", all_of(first, second), eq(x, y))


def errors_sat(n: int) -> Problem:
    """After n times `mkdir p || true`, the last directory can be new."""
    script, end = run("r", map(try_mkdir, spread(n)))
    last = spread(n)[-1]
    return Problem("sat", all_of(script, noresolve("r", last), is_a(end, last, "dir")))


def errors_frame(n: int) -> Problem:
    """n times `mkdir p || true` leave /etc/passwd alone."""
    script, end = run("r", map(try_mkdir, spread(n)))
    return Problem("entailed", all_of(resolve("r", PASSWD, "pw"), script), resolve(end, PASSWD, "pw"))


def guards_post(n: int) -> Problem:
    """After n times `[ -d p ] || mkdir p`, the first p is there."""
    script, end = run("r", map(ensure, spread(n)))
    return Problem("entailed", script, denied(noresolve(end, spread(n)[0])))


def idempotent(n: int) -> Problem:
    """A second run of those n commands changes nothing."""
    first, once = run("r", map(ensure, spread(n)))
    second, twice = run(once, map(ensure, spread(n)))
    return Problem("entailed", all_of(first, second), eq(once, twice))


def commute(n: int, command: Callable[[Names], Command] = mkdir) -> Problem:
    """Two scripts of n `mkdir`s in shared directories commute."""
    commands = [command(path) for path in spread(2 * n)]
    one, other = commands[::2], commands[1::2]
    return same_effect(one + other, other + one)


def commute_guards(n: int) -> Problem:
    """So do two of `[ -d p ] || mkdir p`."""
    return commute(n, ensure)


def purge(n: int) -> Problem:
    """Installing n entries and purging them restores the root."""
    script, end = run("r", install(package(n)) + uninstall(package(n)))
    return Problem("entailed", script, eq("r", end))


def purge_bug(n: int) -> Problem:
    """It does not if the purge forgets the top directory."""
    script, end = run("r", install(package(n)) + uninstall(package(n)[1:]))
    return Problem("disentailed", script, eq("r", end))


def two_builds(n: int) -> Problem:
    """Unpacking n entries breadth first or depth first gives the same root."""
    return same_effect(install(package(n)), install(sorted(package(n))))


def wide(n: int) -> Problem:
    """After n files are made in one directory, the first cannot be missing."""
    paths = [("usr", "bin", f"f{i}") for i in range(n)]
    script, end = run("r", map(create, paths))
    return Problem("unsat", all_of(script, noresolve(end, paths[0])))


def deep(n: int) -> Problem:
    """`mkdir` and `rmdir` at depth n restore the root."""
    path = tuple(f"d{i}" for i in range(n))
    script, end = run("r", [mkdir(path), rmdir(path)])
    return Problem("entailed", script, eq("r", end))


def pigeons(n: int) -> Problem:
    """n + 1 non-directories of n kinds cannot all differ."""
    trees = [f"x{i}" for i in range(n + 1)]
    leaves: list[Formula] = [denied(kind(x, "dir")) for x in trees]
    apart = [denied(eq(x, y)) for x, y in itertools.combinations(trees, 2)]
    return Problem("unsat", all_of(*leaves, *apart), kinds=("dir", "reg", *(f"k{i}" for i in range(n - 1))))


def mixed_frame(n: int) -> Problem:
    """n of `touch`, `rm -f` and the two guarded `mkdir`s leave /etc/passwd alone."""
    commands = itertools.cycle([touch, rm_f, ensure, try_mkdir])
    script, end = run("r", [command(path) for command, path in zip(commands, spread(n), strict=False)])
    return Problem("entailed", all_of(resolve("r", PASSWD, "pw"), script), resolve(end, PASSWD, "pw"))


def cleanup(n: int) -> Problem:
    """After `touch` and then `rm -f` of n files, the first is gone."""
    script, end = run("r", [*map(touch, spread(n)), *map(rm_f, spread(n))])
    return Problem("entailed", script, noresolve(end, spread(n)[0]))


# Each family, with the size at which it is timed.
SIZES: dict[Callable[[int], Problem], int] = {
    errors_sat: 10000,
    errors_frame: 5000,
    guards_post: 5000,
    idempotent: 300,
    commute_guards: 50,
    commute: 1000,
    purge: 10000,
    purge_bug: 10000,
    two_builds: 8000,
    wide: 20000,
    deep: 5000,
    pigeons: 30,
    mixed_frame: 5000,
    cleanup: 2000,
}

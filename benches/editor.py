#!/usr/bin/env python3
"""Times `chr lsp` on a large generated file, and prints a Markdown table of milliseconds.

A rule is typed at the end of the file, key by key. After each key the server rechecks the file, and is then asked what
an editor asks. A time is the CPU time of the server, as Linux counts it, from a message to its reply.
"""

import argparse
import json
import statistics
import subprocess
from collections import defaultdict
from pathlib import Path
from typing import Any

import measure

FILE = {"uri": "untitled:large.chr"}
TYPED = "new @ c1(X, Y) <=> X > Y | c2(Y, X)."
RULES_FOR_A_CONSTRAINT = 10


def program(rules: int) -> str:
    """Rules of all three kinds, with one to three heads, guards and bodies."""
    constraints = max(3, rules // RULES_FOR_A_CONSTRAINT)
    lines = [f":- chr_constraint c{number}/2." for number in range(constraints)]
    for number in range(rules):
        a, b, c = (f"c{(number * stride + stride) % constraints}" for stride in (1, 7, 13))
        shapes = [
            f"{a}(k{number}, X) <=> X > 0 | Y is X - 1, {b}(k{number}, Y)",
            f"{a}(X, k{number}) \\ {b}(X, Y) <=> X =< Y | {c}(Y, X)",
            f"{a}(X, f{number}(Y)), {b}(Y, Z), {c}(Z, W) ==> X \\== W | {a}(X, W)",
        ]
        lines.append(f"r{number} @ {shapes[number % len(shapes)]}.")
    return "\n".join(lines) + "\n"


class Server:
    def __init__(self, binary: str) -> None:
        self.process = subprocess.Popen([binary, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)

    def milliseconds(self) -> float:
        threads = Path(f"/proc/{self.process.pid}/task").iterdir()
        return sum(int((thread / "schedstat").read_text().split()[0]) for thread in threads) / 1e6

    def exchange(self, method: str, params: object, *, is_request: bool = True) -> tuple[Any, float]:
        """Sends a message, and gives the content of the next one with the time that it took."""
        assert self.process.stdin and self.process.stdout
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params} | ({"id": 1} if is_request else {}))
        before = self.milliseconds()
        self.process.stdin.write(f"Content-Length: {len(body)}\r\n\r\n{body}".encode())
        self.process.stdin.flush()

        length = int(self.process.stdout.readline().partition(b":")[2])
        self.process.stdout.readline()
        reply = json.loads(self.process.stdout.read(length))
        return reply["result" if is_request else "params"], self.milliseconds() - before


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary", help="the chr binary to time")
    parser.add_argument("rules", nargs="?", type=measure.positive, default=5000, help="how many (default: 5000)")
    options = parser.parse_args()

    text = program(options.rules)
    first_constraint = {"textDocument": FILE, "position": {"line": 0, "character": len(":- chr_constraint ")}}
    server = Server(options.binary)
    server.exchange("initialize", {"capabilities": {}})
    server.exchange("textDocument/didOpen", {"textDocument": FILE | {"text": text}}, is_request=False)

    times = defaultdict(list)
    for length in range(1, len(TYPED) + 1):
        change = {"textDocument": FILE, "contentChanges": [{"text": text + TYPED[:length]}]}
        checked, spent = server.exchange("textDocument/didChange", change, is_request=False)
        times["recheck"].append(spent)
        has_error = any(found["severity"] == 1 for found in checked["diagnostics"])
        assert has_error == (length < len(TYPED)), checked

        for method in ("completion", "hover", "semanticTokens/full", "documentSymbol"):
            answer, spent = server.exchange(f"textDocument/{method}", first_constraint)
            times[method].append(spent)
            assert answer, method
    server.process.communicate()

    measure.print_header("after a key", "median ms", "slowest ms")
    for name, spent_each in times.items():
        measure.print_row(name, f"{statistics.median(spent_each):.0f}", f"{max(spent_each):.0f}")


if __name__ == "__main__":
    main()

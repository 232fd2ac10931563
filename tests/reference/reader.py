#!/usr/bin/env python3
"""Reads random sequences of tokens in `chr` and in SWI-Prolog, with operators as atoms and as operands.

    reader.py CHR_BINARY [COUNT [SEED]]

It fails if a text that SWI-Prolog reads is refused here, or read as another term.
"""

import json
import random
import re
import subprocess
import sys
import tempfile
from pathlib import Path

SPELLINGS = r"a b X 1 2.0 - - + * / ^ = \ ? \+ :- , ; | -> mod is dynamic before pre post '-' ( ) [ ] { } f("
TOKENS = SPELLINGS.split()
CLOSING = {"(": ")", "f(": ")", "[": "]", "{": "}"}
# SWI-Prolog joins digits across any space, and has compounds with no arguments.
KNOWN_DIFFERENCES = re.compile(r"\d \d|f\( \)")
PROGRAM = """
:- use_module(library(chr)).
:- op(700, xfx, before), op(300, fy, pre), op(400, yf, post).
show(Term) :- var(Term), !, write('_').
show(Term) :- Term =.. [Name|Args], write('<'), write(Name), forall(member(Arg, Args), show(Arg)), write('>').
main :- forall(text(Text), ( catch(( term_to_atom(Term, Text), show(Term) ), _, write(refused)), nl )).
"""


def text(rng: random.Random) -> str:
    tokens, unclosed = [], []
    for token in rng.choices(TOKENS, k=rng.randint(1, 6)):
        if token in CLOSING:
            unclosed.append(CLOSING[token])
        elif token in CLOSING.values():
            token = unclosed.pop() if unclosed else "a"
        tokens.append(token)
    return " ".join(tokens + unclosed[::-1])


def output(command: list[str]) -> list[str]:
    return subprocess.run(command, capture_output=True, text=True, check=True, timeout=600).stdout.splitlines()


def main(binary: str, count: str = "50000", seed: str = "1") -> None:
    rng = random.Random(int(seed))
    texts = sorted(filter(lambda one: not KNOWN_DIFFERENCES.search(one), {text(rng) for _ in range(int(count))}))
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "texts.pl"
        file.write_text(PROGRAM + "".join(f"text({json.dumps(one)}).\n" for one in texts))
        theirs = output(["swipl", "-g", "main", "-t", "halt", str(file)])
        ours = output([binary, "run", "--quiet", str(file), "-g", "main"])

    read = [row for row in zip(texts, theirs, ours, strict=True) if row[1] != "refused"]
    differing = sorted((row for row in read if row[1] != row[2]), key=lambda row: len(row[0]))
    for one, expected, found in differing[:30]:
        print(f"{one}\n    SWI-Prolog: {expected}\n    chr:        {found}")
    print(f"of {len(texts)} texts SWI-Prolog reads {len(read)}, and {len(differing)} of those differ")
    sys.exit(bool(differing))


if __name__ == "__main__":
    main(*sys.argv[1:]) if len(sys.argv) > 1 else sys.exit(__doc__)

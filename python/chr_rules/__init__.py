"""Constraint Handling Rules for Python.

>>> import chr_rules
>>> engine = chr_rules.Engine(chr_rules.load("n(A), n(B) <=> C is A + B, n(C)."))
>>> engine.post("n(1), n(2)")
True
>>> engine.store
[n(3)]
"""

from ._engine import Answer, Answers, Engine, Mark, Statistics
from ._errors import Diagnostic, Error, HaltError, InvalidError, LimitError, UncaughtError
from ._program import Bundled, Program, load
from ._reports import Report, Trace
from ._terms import String, Term, Value, Var
from ._trees import Node, Solution, Solver, Verdict

__all__ = [
    "Answer",
    "Answers",
    "Bundled",
    "Diagnostic",
    "Engine",
    "Error",
    "HaltError",
    "InvalidError",
    "LimitError",
    "Mark",
    "Node",
    "Program",
    "Report",
    "Solution",
    "Solver",
    "Statistics",
    "String",
    "Term",
    "Trace",
    "UncaughtError",
    "Value",
    "Var",
    "Verdict",
    "load",
]

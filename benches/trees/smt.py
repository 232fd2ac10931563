"""Two encodings of file trees in SMT-LIB. In both, a missing entry is the extra value `none`."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from .formulas import Formula, Literal, Names, Problem, features, variables


def is_dir(tree: str) -> str:
    return f"((_ is dir) {tree})"


def conjunction(facts: Sequence[str]) -> str:
    return f"(and true {' '.join(facts)})"


def constants(trees: Sequence[str]) -> str:
    return "".join(f"(declare-const {x} Tree) (assert (distinct {x} none))\n" for x in trees)


class Encoding(ABC):
    """What the encodings share. They differ in how a directory holds its entries."""

    def __init__(self, names: Sequence[str], kinds: Names) -> None:
        self.numbers = {name: number for number, name in enumerate(names)}
        self.kinds = kinds

    @abstractmethod
    def fields(self) -> str:
        """The fields of the constructor `dir`."""

    @abstractmethod
    def entry(self, directory: str, feature: str) -> str:
        """The directory's entry, or `none`."""

    @abstractmethod
    def fenced(self, directory: str, allowed: Names) -> str:
        """That the directory has no other entries."""

    @abstractmethod
    def similar(self, one: str, changed: Names, other: str) -> str:
        """That the directories have the same other entries."""

    def datatype(self) -> str:
        leaves = " ".join(f"({kind})" for kind in self.kinds if kind != "dir")
        return f"(declare-datatypes ((Tree 0)) (((none) {leaves} (dir {self.fields()}))))"

    def leads_to(self, root: str, path: Names, end: str) -> str:
        """That the path leads to `end`, or anywhere if that is empty. A `let` for each step keeps the text linear."""
        steps = "".join(f"(and {is_dir('at')} (let ((at {self.entry('at', name)})) " for name in path)
        arrival = f"(= at {end})" if end else "(distinct at none)"
        return f"(let ((at {root})) {steps}{arrival}{'))' * len(path)})"

    def encode(self, formula: Formula) -> str:
        if not isinstance(formula, Literal):
            return f"({formula.connective} {' '.join(map(self.encode, formula.parts))})"

        x, names, y = formula.x, formula.names, formula.y
        match formula.form:
            case "eq":
                return f"(= {x} {y})"
            case "kind":
                return f"((_ is {names[0]}) {x})"
            case "feat" | "resolve":
                return self.leads_to(x, names, y)
            case "absent" | "noresolve":
                return f"(not {self.leads_to(x, names, '')})"
            case "maybe":
                return f"(=> {self.leads_to(x, names, '')} {self.leads_to(x, names, y)})"
            case "fence":
                return conjunction([is_dir(x), self.fenced(x, names)])
            case "sim":
                return conjunction([is_dir(x), is_dir(y), self.similar(x, names, y)])
        raise ValueError(f"no literal has the form {formula.form}")


class Slots(Encoding):
    """A slot for each named feature, and a number for all other entries, which is 0 if there are none.

    This is exact, since no formula can look into the others.
    """

    def fields(self) -> str:
        return " ".join(["(rest Int)", *(f"(slot{number} Tree)" for number in self.numbers.values())])

    def entry(self, directory: str, feature: str) -> str:
        return f"(slot{self.numbers[feature]} {directory})"

    def fenced(self, directory: str, allowed: Names) -> str:
        empty = [f"(= {self.entry(directory, f)} none)" for f in self.numbers if f not in allowed]
        return conjunction([f"(= (rest {directory}) 0)", *empty])

    def similar(self, one: str, changed: Names, other: str) -> str:
        same = [f"(= {self.entry(one, f)} {self.entry(other, f)})" for f in self.numbers if f not in changed]
        return conjunction([f"(= (rest {one}) (rest {other}))", *same])


class Arrays(Encoding):
    """An array from numbered features to trees. Its text is linear in the length of a script."""

    def fields(self) -> str:
        return "(entries (Array Int Tree))"

    def entry(self, directory: str, feature: str) -> str:
        return f"(select (entries {directory}) {self.numbers[feature]})"

    def fenced(self, directory: str, allowed: Names) -> str:
        return self.updates("((as const (Array Int Tree)) none)", allowed, directory)

    def similar(self, one: str, changed: Names, other: str) -> str:
        return self.updates(f"(entries {one})", changed, other)

    def updates(self, array: str, changed: Names, directory: str) -> str:
        for feature in changed:
            array = f"(store {array} {self.numbers[feature]} {self.entry(directory, feature)})"
        return f"(= (entries {directory}) {array})"


def script(problem: Problem, style: type[Slots] | type[Arrays]) -> tuple[str, str]:
    """The input for Z3, and its right answer. Of an entailment it asks only whether there is a counterexample."""
    formula = problem.sought()
    encoding = style(features(formula), problem.kinds)
    text = f"{encoding.datatype()}\n{constants(variables(formula))}(assert {encoding.encode(formula)})\n(check-sat)\n"
    return text, "unsat" if problem.verdict in ("unsat", "entailed") else "sat"

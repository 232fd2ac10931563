"""Evaluating a formula on the trees of a model. It shares nothing with the solver, nor with the SMT encodings."""

from typing import Any

from .formulas import Formula, Literal, Names

# A kind, or a directory's entries.
Tree = str | dict[str, "Tree"]


def trees_of(model: dict[str, Any]) -> dict[str, Tree]:
    """The tree of each variable, from the model that `chr ft solve --json` prints."""

    def tree(position: int) -> Tree:
        node = model["nodes"][position]
        if node["kind"] != "dir":
            return str(node["kind"])
        return {name: tree(child) for name, child in node["features"].items()}

    return {variable: tree(position) for variable, position in model["roots"].items()}


def follow(tree: Tree | None, path: Names) -> Tree | None:
    for name in path:
        tree = tree.get(name) if isinstance(tree, dict) else None
    return tree


def outside(tree: Tree | None, names: Names) -> Tree | None:
    """A directory without these entries, or None for any other tree."""
    return {name: child for name, child in tree.items() if name not in names} if isinstance(tree, dict) else None


def holds(formula: Formula, trees: dict[str, Tree]) -> bool:
    if not isinstance(formula, Literal):
        values = [holds(part, trees) for part in formula.parts]
        return {"and": all(values), "or": any(values), "not": not values[0]}[formula.connective]

    x, names = trees[formula.x], formula.names
    y = trees[formula.y] if formula.y else None
    match formula.form:
        case "eq" | "feat" | "resolve":
            return follow(x, names) == y
        case "absent" | "noresolve":
            return follow(x, names) is None
        case "maybe":
            return follow(x, names) in (None, y)
        case "kind":
            return names[0] == ("dir" if isinstance(x, dict) else x)
        case "fence":
            return outside(x, names) == {}
        case "sim":
            return isinstance(x, dict) and outside(x, names) == outside(y, names)
    raise ValueError(f"no literal has the form {formula.form}")

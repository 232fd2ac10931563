//! Bad input raises an error that names it.

use crate::answer;

/// A program, a goal, and the error that it raises.
const CASES: &[(&str, &str, &str)] = &[
    ("course/walk", "walk([n,up], _)", "domain_error(move,up)"),
    ("course/walk", "walk(\"NXE\", _)", "domain_error(move,x)"),
    ("course/walk", "walk(7, _)", "type_error(list_or_text,7)"),
    ("course/coins", "change(lots, _)", "type_error(number,lots)"),
    ("course/coins", "change(-1, _)", "domain_error(sum_of_money,-1)"),
    ("course/rewriting", "rule(a, f(_))", "domain_error(rewrite_rule,rule(a,f(_A)))"),
    ("course/gcd", "gcd(4), gcd(2.5)", "type_error(integer,2.5)"),
    ("course/min", "min(few)", "type_error(number,few)"),
    ("course/primes", "primes(ten, _)", "type_error(integer,ten)"),
    ("course/sort", "merge_sort(cards, _)", "type_error(list,cards)"),
    ("course/sort", "merge_sort([1,_], _)", "instantiation_error"),
    ("course/shortest_paths", "edge(a, b, far)", "type_error(number,far)"),
    ("course/shortest_paths", "edge(a, b, -1)", "domain_error(not_less_than_zero,-1)"),
    ("course/union_find", "union(a, _)", "instantiation_error"),
    ("course/boolean", "and(1, _X, _), _X = 2", "domain_error(bit,2)"),
    ("course/boolean", "label(wires)", "type_error(list,wires)"),
    ("course/domain", "_ in digits", "type_error(integer_range,digits)"),
    ("course/domain", "_X in 1..3, _X = two", "type_error(integer,two)"),
    ("course/domain", "add(1, 0.5, _)", "type_error(integer,0.5)"),
    ("course/domain", "label([_])", "instantiation_error"),
    ("course/domain", "label([x])", "type_error(integer,x)"),
    ("option_calculus", "variant(option(a, leaf), [], _)", "type_error(expression,leaf)"),
    ("option_calculus", "variant(artifact(x, []), a, _)", "type_error(list,a)"),
    ("option_calculus", "variants(artifact(x, _), _)", "instantiation_error"),
    ("option_calculus", "realises(artifact(x, []), nothing)", "type_error(tree,nothing)"),
    ("unification", "unify(top, app(c, [x]), _)", "type_error(pattern,x)"),
    ("unification", "unify(top, list(x), _)", "type_error(pattern,list(x))"),
    ("unification", "unify(top, app(c, [_]), _)", "instantiation_error"),
    ("unification", "unify(top, set([var(x)]), _)", "domain_error(key_without_variables,var(x))"),
    ("unification", "unify(top, map([char(a)-top, char(a)-top]), _)", "domain_error(unique_key,char(a))"),
    ("unification", "subsort(a, b), subsort(b, a)", "domain_error(acyclic_subsorts,subsort(b,a))"),
];

#[test]
fn bad_input_is_named() {
    for (program, goal, error) in CASES {
        let found = answer(program, &format!("catch(({goal}), error(Error, _), true)"));
        assert_eq!(found.bindings.get("Error").map(String::as_str), Some(*error), "{program}: {goal}");
    }
}

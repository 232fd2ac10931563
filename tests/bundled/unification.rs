//! Pattern unification: an example of each case, Robinson's algorithm, and what the patterns mean.

use std::collections::BTreeMap;

use proptest::collection::{btree_map, vec};
use proptest::prelude::*;
use proptest::sample::{select, subsequence};

use crate::term::Term;
use crate::{answer, support};

const SIGNATURE: &str = "constructor(c), constructor(d), function(f), injective(i), \
                         subsort(nat,int), subsort(int,num), subsort(nat,index)";

/// Two patterns, and what they unify to either way round. Capitals are short for the patterns in `expand`.
const CASES: &[(&str, &str, &str)] = &[
    ("top", "A", "unified(A,[],[])"),
    ("top", "bottom", "bottom"),
    ("app(u,[set([A,B])])", "app(u,[set([B,A])])", "unified(app(u,[set([A,B])]),[],[])"),
    ("X", "Y", "unified(Y,[x=Y],[])"),
    ("X", "app(f,[Y])", "unified(app(f,[Y]),[x=app(f,[Y])],[])"),
    ("app(i,[X,top])", "app(i,[A,B])", "unified(app(i,[A,B]),[x=A],[])"),
    ("inj(int,num,X)", "inj(int,num,A)", "unified(inj(int,num,A),[x=A],[])"),
    ("inj(nat,item,X)", "inj(num,item,Y)", "unified(inj(num,item,inj(nat,num,X)),[y=inj(nat,num,X)],[])"),
    ("inj(int,item,app(c,[]))", "inj(index,item,Y)", "bottom"),
    ("inj(int,item,A)", "inj(index,item,Y)", "bottom"),
    ("inj(int,item,X)", "inj(text,item,Y)", "bottom"),
    ("app(c,[])", "inj(int,item,X)", "bottom"),
    ("app(c,[])", "app(d,[])", "bottom"),
    ("app(c,[X])", "app(c,[X,Y])", "bottom"),
    ("map([B-X,A-A])", "map([A-Y,B-B])", "unified(map([A-A,B-B]),[x=B,y=A],[])"),
    ("set([set([A,B])])", "set([set([B,A])])", "unified(set([set([A,B])]),[],[])"),
    ("list([A])", "list([A,X])", "bottom"),
    ("map([A-A,B-B])", "concat(X,map([B-Y]))", "unified(map([A-A,B-B]),[x=map([A-A]),y=B],[])"),
    ("set([A])", "concat(set([B]),X)", "bottom"),
    ("list([A,B])", "concat(X,list([Y]))", "unified(list([A,B]),[x=list([A]),y=B],[])"),
    ("list([X])", "concat(X,Y)", "unified(list([X]),[],[ceil(and(list([X]),concat(X,Y)))])"),
    ("map([A-B])", "element(X,Y)", "unified(map([A-B]),[x=A,y=B],[])"),
    ("set([A])", "element(X)", "unified(set([A]),[x=A],[])"),
    ("set([A,B])", "element(X)", "bottom"),
    ("app(c,[])", "A", "bottom"),
    ("char(a)", "char(b)", "bottom"),
];

#[test]
fn the_symmetric_cases_apply_either_way_round() {
    for (p, q, result) in CASES {
        assert_eq!(unify(&expand(p), &expand(q)), (expand(result), false), "{p} and {q}");
        assert_eq!(unify(&expand(q), &expand(p)), (expand(result), false), "{q} and {p}");
    }
}

#[test]
fn function_like_patterns_leave_a_predicate_with_no_bound_variable() {
    let (result, _) = unify(&expand("app(c,[app(f,[X]),X])"), &expand("app(c,[B,A])"));
    assert_eq!(result, expand("unified(app(c,[app(f,[A]),A]),[x=A],[equals(app(f,[A]),B)])"));
}

#[test]
fn an_error_in_any_argument_outranks_a_bottom() {
    let (result, _) = unify(&expand("app(c,[A,X])"), &expand("app(c,[B,app(c,[top])])"));
    assert_eq!(result, expand("error(unsupported(X,app(c,[top])))"));
    let (result, _) = unify(&expand("app(c,[A,inj(int,item,X)])"), &expand("app(c,[B,inj(index,item,Y)])"));
    assert_eq!(result, expand("error(overlapping_sorts(inj(int,item,X),inj(index,item,Y)))"));
}

#[test]
fn a_cycle_is_given_up_on_only_when_nothing_else_decides() {
    for (x, y, gave_up) in [
        ("app(f,[X])", "Y", true),
        ("app(c,[Y])", "app(f,[X])", true),
        ("app(c,[Y])", "app(d,[X])", false),
        ("app(c,[app(f,[X]),X])", "Y", false),
        ("app(f,[X])", "app(d,[Y])", false),
    ] {
        let values = expand(&format!("app(c,[{x},{y}])"));
        assert_eq!(unify(&expand("app(c,[X,Y])"), &values), (Term::atom("bottom"), gave_up), "{values}");
    }
}

proptest! {
    #![proptest_config(support::config(96))]

    #[test]
    fn constructor_patterns_unify_as_robinson_says((p, q) in side_by_side(|| item(&["d"]))) {
        let mut solved = BTreeMap::new();
        let expected = if robinson(&p, &q, &mut solved) {
            let bindings = solved.iter().map(|(x, value)| Term::new("=", [x.args[0].clone(), apply(value, &solved)]));
            Term::new("unified", [apply(&p, &solved), Term::list(bindings), Term::list([])])
        } else {
            Term::atom("bottom")
        };
        prop_assert_eq!(unify(&p, &q), (expected, false));
    }

    #[test]
    fn the_result_means_the_same_as_the_conjunction(
        (p, q) in prop_oneof![side_by_side(|| item(&["d", "f"])), lists(), maps()],
    ) {
        let (result, gave_up) = unify(&p, &q);
        prop_assume!(!gave_up);
        for values in assignments(&p) {
            let conjunction = meaning(&p, &values).filter(|value| meaning(&q, &values).as_ref() == Some(value));
            prop_assert_eq!(meaning(&result, &values), conjunction, "{} with {:?}", result, values);
        }
    }
}

/// The result, and whether `gave_up` is in the store. Only that and the signature may be.
fn unify(p: &Term, q: &Term) -> (Term, bool) {
    let found = answer("unification", &format!("{SIGNATURE}, unify({p}, {q}, R)"));
    let signature = ["constructor(", "injective(", "function(", "subsort("];
    let left: Vec<_> = found.store.iter().filter(|c| !signature.iter().any(|name| c.starts_with(name))).collect();
    assert!(left.iter().all(|constraint| constraint.starts_with("gave_up(")), "{left:?}");
    (Term::parse(&found.bindings["R"]), !left.is_empty())
}

fn expand(text: &str) -> Term {
    let short = [("A", "dv(int,1)"), ("B", "dv(int,2)"), ("X", "var(x)"), ("Y", "var(y)"), ("Z", "var(z)")];
    Term::parse(&short.iter().fold(text.to_owned(), |text, (letter, pattern)| text.replace(letter, pattern)))
}

/// Variables and their values.
type Values = BTreeMap<Term, Term>;

fn apply(pattern: &Term, solved: &Values) -> Term {
    solved.get(pattern).map_or_else(|| pattern.map(|arg| apply(arg, solved)), |value| apply(value, solved))
}

fn robinson(p: &Term, q: &Term, solved: &mut Values) -> bool {
    let (p, q) = (apply(p, solved), apply(q, solved));
    match (p.name == "var", q.name == "var") {
        _ if p == q => true,
        (true, both) if !both || p < q => !q.contains(&p) && solved.insert(p, q).is_none(),
        (_, true) => robinson(&q, &p, solved),
        _ => p.name == q.name && p.args.iter().zip(&q.args).all(|(p, q)| robinson(p, q, solved)),
    }
}

/// The one value of a pattern or result, if it has any. `f` is a function that is not injective.
fn meaning(pattern: &Term, values: &Values) -> Option<Term> {
    let of = |part: &Term| meaning(part, values);
    let equal = |p: &Term, q: &Term| of(p).filter(|value| of(q).as_ref() == Some(value));
    match pattern.view() {
        ("bottom", []) => None,
        ("var", _) => Some(values[pattern].clone()),
        ("app", [symbol, args]) if symbol.name == "f" => {
            Some(expand(if of(args)?.contains(&expand("A")) { "B" } else { "A" }))
        }
        ("concat", [p, q]) => concatenation(&of(p)?, &of(q)?),
        ("=", [name, value]) => equal(&Term::new("var", [name.clone()]), value),
        ("equals" | "and", [p, q]) => equal(p, q),
        ("unified", [term, substitution, predicates]) => of(substitution).and(of(predicates)).and(of(term)),
        (name, args) => Some(Term::new(name, args.iter().map(of).collect::<Option<Vec<_>>>()?)),
    }
}

fn concatenation(p: &Term, q: &Term) -> Option<Term> {
    let mut items = [p.args[0].args.as_slice(), &q.args[0].args].concat();
    if p.name == "map" {
        items.sort();
        if items.windows(2).any(|entries| entries[0].args[0] == entries[1].args[0]) {
            return None;
        }
    }
    Some(Term::new(&p.name, [Term::list(items)]))
}

/// Small values for `x` and `y`, and for `z`, which is a collection when `p` is one.
fn assignments(p: &Term) -> Vec<Values> {
    let items = ["A", "B", "app(d,[A])", "app(d,[B])", "app(c,[A,B])"];
    let rests = match p.name.as_str() {
        "list" => ["list([])", "list([A])", "list([B])", "list([A,A])", "list([A,B])"],
        "map" => ["map([])", "map([A-A])", "map([A-B])", "map([B-A])", "map([A-A,B-B])"],
        _ => items,
    };
    let rows = items.into_iter().flat_map(|x| items.into_iter().flat_map(move |y| rests.map(|z| [x, y, z])));
    rows.map(|row| ["X", "Y", "Z"].map(expand).into_iter().zip(row.map(expand)).collect()).collect()
}

fn app(symbol: &str, args: impl IntoIterator<Item = Term>) -> Term {
    Term::new("app", [Term::atom(symbol), Term::list(args)])
}

/// Mostly variables, so that many pairs unify.
fn item(unary: &'static [&'static str]) -> impl Strategy<Value = Term> {
    let leaf = select(&["X", "Y", "Z", "X", "Y", "Z", "A", "B"]).prop_map(expand);
    let compound = leaf.clone().prop_recursive(2, 4, 2, move |inner| {
        prop_oneof![
            2 => (select(unary), inner.clone()).prop_map(|(symbol, arg)| app(symbol, [arg])),
            1 => [inner.clone(), inner].prop_map(|args| app("c", args)),
        ]
    });
    prop_oneof![leaf, compound]
}

/// Several pairs under one constructor, so that their substitutions are merged.
fn side_by_side<S: Strategy<Value = Term>>(item: impl Fn() -> S) -> impl Strategy<Value = (Term, Term)> {
    vec((item(), item()), 1..4).prop_map(|pairs| {
        let (ps, qs): (Vec<_>, Vec<_>) = pairs.into_iter().unzip();
        (app("c", ps), app("c", qs))
    })
}

fn element() -> impl Strategy<Value = Term> {
    select(&["X", "Y", "A", "B", "app(f,[X])"]).prop_map(expand)
}

fn lists() -> impl Strategy<Value = (Term, Term)> {
    let list = || vec(element(), 0..4).prop_map(|items| Term::new("list", [Term::list(items)]));
    (list(), framed(list()))
}

fn maps() -> impl Strategy<Value = (Term, Term)> {
    let entry = |(key, value): (&str, Term)| Term::new("-", [expand(key), value]);
    let map = move || {
        btree_map(select(&["A", "B"]), element(), 0..3)
            .prop_map(move |entries| Term::new("map", [Term::list(entries.into_iter().map(entry))]))
    };
    (map(), framed(map()))
}

/// A collection alone, or with the variable `z` before it, after it, or both.
fn framed(collection: impl Strategy<Value = Term>) -> impl Strategy<Value = Term> {
    (collection, subsequence(&["before", "after"], 0..=2)).prop_map(|(known, sides)| {
        sides.into_iter().fold(known, |inner, side| {
            Term::new("concat", if side == "before" { [expand("Z"), inner] } else { [inner, expand("Z")] })
        })
    })
}

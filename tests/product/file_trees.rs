//! The theory of files against an oracle that evaluates formulas on concrete trees.

use crate::support::{chr, config, run};
use chr::ft::{self, Formula, Model, Problem, Solution, Solver, Theory, Verdict};
use chr::{EventKind, Program};
use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow;
use std::sync::{LazyLock, mpsc};

const VARIABLES: [&str; 3] = ["x", "y", "z"];

/// With only two kinds, a tree that is no directory is `None`.
#[derive(Clone, Debug, PartialEq)]
struct Tree(Option<BTreeMap<String, Tree>>);

#[derive(Clone, Debug)]
enum Claim {
    Equal(usize, usize),
    Dir(usize),
    Feature(usize, &'static str, usize),
    Maybe(usize, &'static str, usize),
    Absent(usize, &'static str),
    Fence(usize, Vec<&'static str>),
    Similar(usize, Vec<&'static str>, usize),
    Not(Box<Claim>),
    Any(Vec<Claim>),
    All(Vec<Claim>),
}

impl Claim {
    fn formula(&self) -> Formula {
        let v = VARIABLES;
        match self {
            Claim::Equal(x, y) => Formula::equal(v[*x], v[*y]),
            Claim::Dir(x) => Formula::kind(v[*x], "dir"),
            Claim::Feature(x, f, y) => Formula::feature(v[*x], f, v[*y]),
            Claim::Maybe(x, f, y) => Formula::maybe(v[*x], f, v[*y]),
            Claim::Absent(x, f) => Formula::absent(v[*x], f),
            Claim::Fence(x, fs) => Formula::fence(v[*x], fs),
            Claim::Similar(x, fs, y) => Formula::similar(v[*x], fs, v[*y]),
            Claim::Not(claim) => !claim.formula(),
            Claim::Any(claims) => Formula::any(claims.iter().map(Claim::formula)),
            Claim::All(claims) => Formula::all(claims.iter().map(Claim::formula)),
        }
    }

    fn holds(&self, trees: [&Tree; 3]) -> bool {
        let child = |x: &usize, f: &str| trees[*x].0.as_ref()?.get(f);
        let outside = |x: &usize, fs: &[&str]| {
            trees[*x].0.as_ref().map(|all| all.iter().filter(|(f, _)| !fs.contains(&f.as_str())).collect::<Vec<_>>())
        };
        match self {
            Claim::Equal(x, y) => trees[*x] == trees[*y],
            Claim::Dir(x) => trees[*x].0.is_some(),
            Claim::Feature(x, f, y) => child(x, f) == Some(trees[*y]),
            Claim::Maybe(x, f, y) => child(x, f).is_none_or(|child| child == trees[*y]),
            Claim::Absent(x, f) => child(x, f).is_none(),
            Claim::Fence(x, fs) => outside(x, fs) == Some(Vec::new()),
            Claim::Similar(x, fs, y) => outside(x, fs).is_some() && outside(x, fs) == outside(y, fs),
            Claim::Not(claim) => !claim.holds(trees),
            Claim::Any(claims) => claims.iter().any(|claim| claim.holds(trees)),
            Claim::All(claims) => claims.iter().all(|claim| claim.holds(trees)),
        }
    }
}

fn claim() -> impl Strategy<Value = Claim> {
    let literal = || {
        (
            0..9,
            0..3usize,
            1..3usize,
            select(vec!["f", "g"]),
            subsequence(vec!["f", "g"], 0..=2),
            prop::bool::weighted(0.4),
        )
            .prop_map(|(form, x, step, f, fs, negated)| {
                let y = (x + step) % 3;
                let atom = match form {
                    0 => Claim::Equal(x, y),
                    1 => Claim::Dir(x),
                    2 => Claim::Feature(x, f, y),
                    3 => Claim::Maybe(x, f, y),
                    4 => Claim::Absent(x, f),
                    5 | 6 => Claim::Fence(x, fs),
                    _ => Claim::Similar(x, fs, y),
                };
                if negated { Claim::Not(atom.into()) } else { atom }
            })
    };
    prop::collection::vec(
        prop_oneof![6 => literal(), 1 => prop::collection::vec(literal(), 2).prop_map(Claim::Any)],
        2..8,
    )
    .prop_map(Claim::All)
}

/// Several disjunctions of conjunctions, so that the search has to learn, and similarities enough for frames.
fn branching_claim() -> impl Strategy<Value = Claim> {
    let case = claim().prop_map(|whole| match whole {
        Claim::All(parts) => Claim::All(parts.into_iter().take(3).collect()),
        other => other,
    });
    prop::collection::vec(prop::collection::vec(case, 2..4).prop_map(Claim::Any), 3..9).prop_map(Claim::All)
}

/// Every tree of depth one over `f`, `g` and a feature that no formula names, and some deeper ones.
fn small_trees() -> Vec<Tree> {
    let children = [None, Some(Tree(None)), Some(Tree(Some(BTreeMap::new())))];
    let entries = |number: usize| {
        [("f", 1), ("g", 3), ("h", 9)]
            .into_iter()
            .filter_map(|(f, unit)| Some((f.into(), children[number / unit % 3].clone()?)))
            .collect()
    };
    let shallow: Vec<Tree> = (0..27).map(|number| Tree(Some(entries(number)))).collect();
    let deeper: Vec<Tree> = shallow[1..5]
        .iter()
        .flat_map(|child| ["f", "g"].map(|f| Tree(Some([(f.into(), child.clone())].into()))))
        .collect();
    [vec![Tree(None)], shallow, deeper].concat()
}

fn trees_of(model: &Model) -> [Tree; 3] {
    fn tree(model: &Model, node: usize) -> Tree {
        let node = &model.nodes[node];
        assert!(node.label == "dir" || (node.label == "reg" && node.features.is_empty()));
        Tree(
            (node.label == "dir")
                .then(|| node.features.iter().map(|(f, &child)| (f.clone(), tree(model, child))).collect()),
        )
    }
    VARIABLES.map(|name| model.roots.iter().find(|root| root.0 == name).map_or(Tree(None), |root| tree(model, root.1)))
}

/// A formula that only `tree` satisfies.
fn describe(name: &str, tree: &Tree) -> String {
    let Some(entries) = &tree.0 else { return format!("reg({name})") };
    let fence = format!("{name}[{{{}}}]", entries.keys().cloned().collect::<Vec<_>>().join(","));
    entries.iter().fold(fence, |text, (f, child)| {
        format!("{text} & {name}[{f}]{name}_{f} & {}", describe(&format!("{name}_{f}"), child))
    })
}

fn problem(text: &str) -> Problem {
    Problem::parse(Theory::Files, &format!("kinds dir, reg. {text}")).unwrap()
}

fn solve(text: &str) -> Solution {
    ft::solver(Theory::Files).unwrap().solve(&problem(text), true).unwrap()
}

/// The similarities of a solved form, both ways round.
fn similarities(form: &str) -> BTreeMap<(&str, &str), BTreeSet<&str>> {
    let words: Vec<&str> = form.split([' ', '(', ')']).collect();
    let found = words.windows(3).filter_map(|three| Some((three[0], three[1].strip_prefix("~{")?, three[2])));
    found
        .flat_map(|(x, set, y)| {
            [(x, y), (y, x)].map(|pair| (pair, set.split([',', '}']).filter(|f| !f.is_empty()).collect()))
        })
        .collect()
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn every_model_holds_and_no_small_trees_satisfy_what_is_unsat(claim in claim()) {
        if let Some(model) = solve(&claim.formula().to_string()).model {
            prop_assert!(claim.holds(trees_of(&model).each_ref()), "{}", model);
        } else {
            let trees = small_trees();
            prop_assert!(!trees.iter().any(|x| trees.iter().any(|y| trees.iter().any(|z| claim.holds([x, y, z])))));
        }
    }

    #[test]
    fn simplifying_keeps_the_models_and_closes_the_triangles(claim in claim()) {
        let (original, trees) = (claim.formula().to_string(), small_trees());
        let simplified = ft::solver(Theory::Files).unwrap().simplify(&problem(&original)).unwrap().formula.to_string();
        prop_assert_eq!(solve(&format!("{simplified} |= {original}")).verdict, Verdict::Entailed);
        let pairs = || trees.iter().flat_map(|y| trees.iter().map(move |z| (y, z)));
        let all = trees.iter().flat_map(|x| pairs().map(move |(y, z)| [x, y, z]));
        let models: Vec<_> = all.filter(|&trees| claim.holds(trees)).collect();
        for model in models.iter().step_by(models.len() / 6 + 1) {
            let descriptions = VARIABLES.iter().zip(model).map(|(name, tree)| describe(name, tree));
            let exactly = descriptions.collect::<Vec<_>>().join(" & ");
            let verdict = solve(&format!("{exactly} & ({simplified})")).verdict;
            prop_assert_eq!(verdict, Verdict::Sat, "{} lacks {}", simplified, exactly);
        }
        for similar in simplified.split(" | ").map(similarities) {
            for ((x, y), first) in &similar {
                for ((_, z), second) in similar.iter().filter(|((from, z), _)| from == y && z != x) {
                    let third = similar.get(&(*x, *z));
                    prop_assert!(third.is_some_and(|third| third.is_subset(&(first | second))), "{}", simplified);
                }
            }
        }
    }

    #[test]
    fn the_search_agrees_with_the_released_rules_which_learn_nothing(claim in branching_claim()) {
        static RELEASED: LazyLock<Program> = LazyLock::new(|| {
            chr::loader().text("released", include_str!("../cases/released/files.chr")).load().unwrap()
        });
        let text = claim.formula().to_string();
        let expected = Solver::with_rules(Theory::Files, &RELEASED).solve(&problem(&text), false).unwrap();

        let solution = solve(&text);
        prop_assert_eq!(solution.verdict, expected.verdict);
        prop_assert!(solution.model.is_none_or(|model| claim.holds(trees_of(&model).each_ref())));
    }

    #[test]
    fn no_simplified_case_implies_another(one in claim(), other in claim()) {
        let original = problem(&(one.formula() | other.formula()).to_string());
        let simplified = ft::solver(Theory::Files).unwrap().simplify(&original).unwrap().formula.to_string();
        let cases: Vec<&str> = simplified.split(" | ").take(6).collect();
        for (position, case) in cases.iter().enumerate() {
            for other in cases[..position].iter().chain(&cases[position + 1..]) {
                prop_assert_ne!(solve(&format!("{case} |= {other}")).verdict, Verdict::Entailed, "{}", simplified);
            }
        }
    }

    #[test]
    fn a_denied_exists_holds_exactly_where_no_tree_will_do(claim in claim(), x in 0..36usize, y in 0..36usize) {
        let trees = small_trees();
        let (x, y) = (&trees[x], &trees[y]);
        let (given, body) = (format!("{} & {}", describe("x", x), describe("y", y)), claim.formula());

        // With z free, no quantifier is eliminated.
        let has_witness = solve(&format!("{given} & {body}")).verdict == Verdict::Sat;
        prop_assert!(has_witness || !trees.iter().any(|z| claim.holds([x, y, z])));
        let none_will_do = solve(&format!("{given} & forall z. !({body})")).verdict == Verdict::Sat;
        prop_assert_ne!(none_will_do, has_witness);
    }

    #[test]
    fn resolve_and_noresolve_are_complements(cwd in "/(f|g/f)?", path in r"/?((f|g|\.|\.\.)/){0,3}(f|g|\.\.)") {
        let resolves = format!("resolve(r, {cwd:?}, {path:?}, z)");
        let fails = format!("noresolve(r, {cwd:?}, {path:?})");
        prop_assert_eq!(solve(&format!("{resolves} & {fails}")).verdict, Verdict::Unsat);
        // Where noresolve is false the walk ends somewhere, and maybe_resolve names that place.
        let ends_at_z = format!("!{fails} & maybe_{resolves}");
        prop_assert_eq!(solve(&format!("{ends_at_z} |= {resolves}")).verdict, Verdict::Entailed);
        prop_assert_eq!(solve(&format!("{resolves} |= {ends_at_z}")).verdict, Verdict::Entailed);
    }

    #[test]
    fn a_posted_walk_waits_behind_each_step_up(
        path in r"((f|g)/\.\./){1,3}(f|g|f/g)",
        states in select(vec!["true", "r ~{a} s & s ~{b} t & t ~{c} u"]),
        (walk, rest) in select(vec![("noresolve", ")"), ("!resolve", ", z)"), ("maybe_resolve", ", y) & y != z")]),
    ) {
        let mut solver = ft::solver(Theory::Files).unwrap();
        solver.post(&problem(&format!(r#"{states} & {walk}(r, "/", "{path}"{rest}"#)).formula).unwrap();
        prop_assert!(solver.is_satisfiable().unwrap());

        solver.post(&problem(&format!(r#"resolve(r, "/", "{path}", z)"#)).formula).unwrap();
        prop_assert!(!solver.is_satisfiable().unwrap());
        prop_assert!(solver.model().unwrap().is_none());
    }
}

#[test]
fn a_maybe_says_what_the_case_split_says() {
    for tree in small_trees() {
        let is_expected = tree.0.as_ref().and_then(|entries| entries.get("f")).is_none_or(|child| child.0.is_none());
        for formula in ["x[f]^ | exists y. x[f]y & reg(y)", "exists y. x[f]y? & reg(y)"] {
            assert_eq!(
                solve(&format!("{} & ({formula})", describe("x", &tree))).verdict == Verdict::Sat,
                is_expected,
                "{tree:?}"
            );
        }
    }
}

#[test]
fn each_named_rule_fires() {
    let cases: Vec<_> = include_str!("../cases/file-rules.txt")
        .lines()
        .filter(|line| !line.starts_with(['#', '%']))
        .filter_map(|line| line.split_once(' '))
        .collect();
    assert_eq!(cases.iter().map(|case| case.0).collect::<BTreeSet<_>>().len(), 35);
    for (rule, text) in cases {
        let (mut solver, (sender, fired)) = (ft::solver(Theory::Files).unwrap(), mpsc::channel());
        solver.engine().observe(move |event| {
            event
                .rule()
                .into_iter()
                .filter(|_| event.kind() == EventKind::Fire)
                .for_each(|rule| sender.send(rule).unwrap());
            ControlFlow::Continue(())
        });
        let problem = Problem::parse(Theory::Files, text.trim().trim_start_matches("simplify")).unwrap();
        if text.contains("simplify") {
            solver.simplify(&problem).map(drop)
        } else {
            solver.solve(&problem, false).map(drop)
        }
        .unwrap();
        assert!(fired.try_iter().any(|name| name == rule), "{rule}");
    }
}

#[test]
fn without_its_rule_a_clash_goes_unnoticed() {
    let rules = chr(&["list", "ft/files"], "").out;
    let without: String = rules.split_inclusive('\n').filter(|line| !line.starts_with("c_kind_kind ")).collect();
    let [whole, cut] =
        [rules, without].map(|rules| chr(&["ft", "solve", "--rules", "-", "-e", "reg(x) & pipe(x)"], rules).out);
    assert_eq!([whole, cut], ["unsat\n", "sat\n"]);
}

#[test]
fn independent_disjunctions_do_not_multiply() {
    let easy: String = (0..30).map(|n| format!("(a{n}[f]b{n} | reg(a{n})) & ")).collect();
    let problem = easy + "(reg(x) | x[{}]) & (pipe(x) | x[f]y)";
    assert_eq!(chr(&["ft", "solve", "--max-steps", "100000", "-e", &problem], "").out, "unsat\n");
}

#[test]
fn an_explanation_is_a_minimal_clash_with_its_places() {
    let explained =
        chr(&["ft", "solve", "-", "--explain", "--json"], "x[f]y & reg(y) &\n x ~{g} z & w[g]^ & z[f]^").json();
    let core = [("x[f]y", 1, 1), ("x ~{g} z", 2, 2), ("z[f]^", 2, 21)]
        .map(|(text, line, column)| serde_json::json!({ "text": text, "line": line, "column": column }));
    assert_eq!((&explained["core"], &explained["rule"]), (&core.to_vec().into(), &"c_abs_feat".into()));
}

#[test]
fn a_quantified_problem_has_a_model_for_its_free_variables() {
    let model = solve("forall y. !y[{}] | x[f]y").model.unwrap();
    assert_eq!(model.to_string(), "x: dir\n└── f: dir\n");
}

#[test]
fn a_nested_quantifier_does_not_multiply_out_its_disjunctions() {
    let problems = [
        (
            "sat\n",
            "kinds dir, reg. dir(z) & !y[f]x? & y[{f}] & !y[f]z & !(exists u. u[{}] & !(exists v. v != z & v[{f}] & \
             !(exists a b. x[f]a? & u ~{} a & a[{f}] & !b[f]v & y[f]b & b[{f}])))",
        ),
        (
            "sat\n",
            "x !~{f} y & x[f]y & !(exists u. u ~{} x & !y[f]u & y[f]u? & \
             !(exists v w. x[f]v? & !w[f]y & w ~{f} v & w ~{f} u & !(exists a. w[f]a? & v[f]a? & y ~{f} a)))",
        ),
        (
            "unsat\n",
            "kinds dir, reg. !y[f]x & x[g]^ & y !~{} x & x ~{f} y & !(exists u. y !~{} u & \
             !(exists v w. v[g]w? & u ~{f} v & x[f]w? & !w[g]x & !w[{g}] & !(exists a. u[g]a? & a ~{f} v & x ~{g} a)))",
        ),
    ];
    for (verdict, problem) in problems {
        assert_eq!(chr(&["ft", "solve", "--max-steps", "5000000", "-e", problem], "").out, verdict, "{problem}");
    }
}

#[test]
fn a_quantifier_with_hundreds_of_solved_forms_is_eliminated() {
    let entries: String = (0..8).map(|n| format!(" & (y[f{n}]z | y[f{n}]^)")).collect();
    let problem = format!("dir(x) |= exists y. y ~{{g}} x{entries}");
    assert_eq!(chr(&["ft", "solve", "--max-steps", "20000000", "-e", &problem], "").out, "undetermined\n");
}

#[test]
fn hundreds_of_cases_give_way_to_a_short_one() {
    let problem = "kinds dir, reg, symlink. exists a b c d. a ~{f,g} b & (!d[g]b | d !~{f} d) & x != c & c !~{f} d & \
        (a[g]c | a[g]b?) & (c !~{g} d | d[f]c?) & !c[f]b & (c[f]d? | !d[{f}]) & b[{f}] & (!b[g]^ | dir(x)) & \
        (a[{f}] | a ~{g} x) & (c ~{g} a | !d[g]c)";
    let finished = chr(&["ft", "simplify", "--max-steps", "8000000", "-e", problem], "");
    assert_eq!(finished.out.split_whitespace().last(), Some("dir(x)"), "{}", finished.err);
    assert!(!finished.out.contains('|'), "{}", finished.out);
}

#[test]
fn deep_alternation_meets_the_limits() {
    let level = |n: usize| {
        format!("forall a{n}. exists b{n}. (a{n} !~{{f,g,h}} b{0} | b{n} ~{{f,g}} a{0}) & b{n} != a{n} & ", n - 1)
    };
    let problem = (1..200).map(level).collect::<String>() + "a1 != b199";
    for (flag, limit) in [("--max-steps", "300000"), ("--max-memory", "8M")] {
        let finished = chr(&["ft", "solve", "-", flag, limit], &problem);
        assert_eq!(finished.code, 3, "{}{}", finished.out, finished.err);
    }
}

#[test]
fn a_posted_constraint_propagates_before_any_question() {
    let store = &run("ft/files", "sim(X, [a], Y), sim(Y, [b], Z), sim(Z, [c], W), feat(X, etc, E)").answers[0].store;
    assert!(store.contains(&"feat(W,etc,E)".into()), "{store:?}");
}

#[test]
fn a_malformed_literal_in_a_long_script_is_an_error() {
    for literal in ["feat(A, 1, Y)", "absent(A, F)", "kind(A, K)", "not(eq(A, y))", "or([eq(A, B), sim(A, [f], y)])"] {
        let goal = format!("given(and([sim(A, [f], B), sim(B, [g], C), sim(C, [h], D), {literal}])), consistent");
        let finished = chr(&["run", "ft/files", "-g", &goal], "");
        assert!(finished.code == 2 && finished.err.contains("expected file tree formula"), "{literal}");
    }
}

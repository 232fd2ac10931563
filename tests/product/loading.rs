//! Files as people write and save them, and what `chr check` says of them.

use crate::support::chr;

#[test]
fn saved_forms_give_the_clean_result() {
    let forms = |clean: &str| {
        let utf16 = |unit: fn(u16) -> [u8; 2]| format!("\u{feff}{clean}").encode_utf16().flat_map(unit).collect();
        let texts = [
            format!("\u{feff}{clean}"),
            clean.replace('\n', "\r\n"),
            clean.replace('\n', "\r"),
            clean.trim_end().into(),
            clean.replace(' ', "\u{a0}"),
        ];
        let others: [Vec<u8>; 3] =
            [utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), [b"% caf\xe9\n", clean.as_bytes()].concat()];
        texts.map(String::into_bytes).into_iter().chain(others)
    };
    for saved in forms("% Doors\nkey, lock <=> é.\n").chain([b"#!/usr/bin/env chr\nkey, lock <=> \xc3\xa9.".to_vec()])
    {
        assert_eq!(chr(&["run", "-", "-g", "key, lock"], saved).out, "é.\n");
    }
    for saved in forms("% A clash\nx[é]y &\nx[é]^\n") {
        assert_eq!(chr(&["ft", "solve", "-"], saved).out, "unsat\n");
    }
}

#[test]
fn a_single_sided_clause_matches_and_commits() {
    let program = ":- chr_constraint note/1.
        size([], N) => N = 0.
        size([_|Xs], N) => size(Xs, M), N is M + 1.
        kind(f(X, X), K) => K = twins.
        kind(f(1.5, \"s\"), K) => K = constants.
        kind(X, K), X = g(_) => K = g.
        kind(X, K), integer(X), X > 0 => K = positive, note(X).
        kind(_, K) => K = other.";
    let answers = |goal, answer| chr(&["run", "-", "-g", goal], program).answers(answer);
    answers("size([a, _], N)", "N = 2.");
    answers(
        "catch(size([a|b], _), error(existence_error(What, size(Left, _)), _), true)",
        "What = matching_rule,\nLeft = b.",
    );
    answers(
        "findall(K, (member(X, [f(A, A), f(_, _), f(1.5, \"s\"), f(1.5, _), g(1), _, 3]), kind(X, K)), Ks)",
        "Ks = [twins, other, constants, other, g, other, positive].",
    );
    chr(&["run", "-", "-g", "size(_, _)"], program).says(2, &["no clause with `=>` matches size("]);
}

#[test]
fn a_short_arrow_after_a_constraint_is_a_slip() {
    for program in
        ["a(X) => b(X).", ":- chr_constraint a/1. a(X), X > 0 => true.", ":- chr_constraint a/0. a \\ a => true."]
    {
        chr(&["check", "-"], program).says(2, &["the arrow `=>`", "<=>"]);
    }
}

#[test]
fn each_lint_names_its_cause() {
    for (program, words) in [
        (":- chr_constraint a/0.\nb <=> a.", "b/0 is in a rule's head, but is not declared"),
        (":- chr_constraint a/1.\na(X) <=> lenght(X, _).", "did you mean length/2?"),
        ("a(X, Y) <=> b(X).", "the variable Y occurs only once"),
        ("any @ t(_) <=> true.\nt(0) <=> fail.", "any, on line 1, always fires first"),
        (":- chr_constraint job/1, ok/1.\njob(X) <=> \\+ ok(X) | true.", "this guard calls the constraint ok/1"),
        ("lamp(S) <=> S = on | true.", "a guard cannot bind S"),
        ("lamp(S) <=> S \\= on | true.", "succeeds while S is unbound"),
        ("near(A, B) ==> near(B, A).\nnear(A, B) \\ near(A, B) <=> true.", "swap them"),
        (":- chr_type c ---> red ; green.\n:- chr_constraint p(+c).\ngo :- p(blue).", "of type c, but it is blue"),
        (":- use_module(library(clpr)).", "library(clpr) is not available"),
        (":- use_module(library(lists), [nope/3]).", "nope/3 is not there to import"),
    ] {
        let checked = chr(&["check", "-"], program);
        assert!(
            checked.err.contains(words) && checked.err.matches("warning:").count() == 1,
            "{program}\n{}",
            checked.err
        );
        assert_eq!((checked.code, chr(&["check", "-", "--deny-warnings"], program).code), (0, 1));
    }
}

#[test]
fn check_has_nothing_to_say_of_the_bundled_programs() {
    for program in chr::bundled_programs() {
        assert_eq!(chr(&["check", program.name], "").err, "");
        assert_eq!(chr(&["run", program.name, "-g", program.goal], "").code, 0, "{}", program.name);
    }
}

#[test]
fn check_has_nothing_to_say_of_the_library_file_by_file_or_as_a_whole() {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/rules/lib")).unwrap();
    let files: Vec<String> = folder.map(|file| file.unwrap().path().display().to_string()).collect();
    let files: Vec<&str> = files.iter().map(String::as_str).collect();
    for group in files.chunks(1).chain([&files[..]]) {
        let checked = chr(&[&["check"], group].concat(), "");
        assert_eq!((checked.code, checked.err.as_str()), (0, ""));
    }
}

#[test]
fn a_redefined_at_sign_is_named() {
    assert!(
        chr(&["check", "-"], ":- op(200, xfy, @).\nname @ a <=> b.")
            .err
            .contains("the operator `@` has been redefined")
    );
}

#[test]
fn a_run_time_error_names_the_rule_the_goal_and_the_constraints() {
    let failed = chr(&["run", "-", "-g", "limit(17), age(A)"], "\nadult @ limit(L) \\ age(N) <=> N > L | true.");
    assert_eq!(failed.code, 2);
    for words in ["stdin:2:31", "the goal was A>17", "the rule adult, which matched limit(17), age(A)", "`nonvar(N)`"] {
        assert!(failed.err.contains(words), "{}", failed.err);
    }
}

#[test]
fn modules_keep_their_names_apart() {
    let folder = tempfile::tempdir().unwrap();
    let counter = ":- module(counter, [bump/1, op(200, xf, ups)]).
        :- dynamic n/1.
        step(1).
        bump(L) :- retractall(n(_)), assertz(n(1)), findall(X, n(X), Xs), maplist(step, Xs), L = Xs.";
    std::fs::write(folder.path().join("counter.pl"), counter).unwrap();
    std::fs::write(
        folder.path().join("main.chr"),
        ":- use_module(counter).\n:- dynamic n/1.\nn(5).\nstep(2).\ngo(E) :- assertz(edges(a, b)), edges(a, E).",
    )
    .unwrap();
    let goal = "bump(_), bump(L), n(N), step(S), counter:step(T), go(E), U = (1 ups)";
    assert_eq!(
        chr(&["run", folder.path().join("main.chr").to_str().unwrap(), "-g", goal], "").out,
        "L = [1],\nN = 5,\nS = 2,\nT = 1,\nE = b,\nU = 1 ups.\n"
    );
}

#[test]
fn one_constraint_never_fills_two_heads_and_copies_carry_no_constraints() {
    let roads = "road(A, _), road(A, _) <=> writeln(fork).\nroad(_, B), road(_, B) <=> writeln(join).";
    assert_eq!(chr(&["run", "-", "-g", "road(P, Q)"], roads).out, "road(P, Q).\n");
    let copied =
        chr(&["run", "-", "-g", "pos(X), copy_term(X, Y, Gs), copy_term(X, -1)"], "pos(X) <=> number(X) | X > 0.");
    assert_eq!(copied.out, "Gs = [pos(Y)],\npos(X).\n");
}

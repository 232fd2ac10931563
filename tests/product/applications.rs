//! Programs of several files, and the habits of those that were written for SWI-Prolog.

use crate::support::{Finished, Folder, chr};

const SHAPES: (&str, &str) = (
    "lib/shapes.pl",
    ":- module(shapes, [area/2, perimeter/2, op(700, xfx, within), within/2, twice/1]).
     :- meta_predicate twice(0).
     area(Side, Area) :- Area is Side * Side.
     perimeter(Side, Length) :- Length is 4 * Side.
     X within Y :- X =< Y.
     twice(Goal) :- Goal, Goal.",
);

fn run(program: &str, goal: &str) -> Finished {
    Folder::with(&[SHAPES, ("main.pl", program)]).run(goal, &[])
}

#[test]
fn an_operator_may_be_declared_as_a_constraint() {
    let program = ":- op(700, xfx, before).
        :- chr_constraint before/2, xor/1.
        :- dynamic mod/3.
        A before B, B before A <=> fail.";
    run(program, "x before y").answers("x before y.");
}

#[test]
fn operators_may_be_declared_in_a_loop() {
    let program = ":- forall(member(Name, [above, below]), op(700, xfx, Name)).\nX above Y <=> Y below X.";
    run(program, "a above b").answers("b below a.");
}

#[test]
fn a_goal_may_be_typed_with_its_prompt() {
    chr(&["run", "course/gcd", "-g", "?- gcd(4), gcd(6)."], "").answers("gcd(2).");
}

#[test]
fn a_dict_is_an_error_only_when_reached() {
    let program = "bell <=> ring.\ntone(T) :- T = _{tone: low}.tone.\nunused(_{tone: low}, D, T) :- T = D.tone.";
    run(program, "bell").answers("ring.");
    run(program, "tone(T)").says(2, &["dicts are not supported", "main.pl:2:"]);
}

#[test]
fn a_module_exports_what_it_imports() {
    let outer = ":- module(outer, [area/2]).\n:- use_module(lib/shapes).";
    let folder = Folder::with(&[SHAPES, ("outer.pl", outer), ("main.pl", ":- use_module(outer).")]);
    folder.run("area(3, A)", &[]).answers("A = 9.");
    folder.run("perimeter(3, P)", &[]).says(2, &["unknown predicate perimeter/2"]);
}

#[test]
fn reexport_leaves_out_and_renames() {
    let facade = ":- module(facade, []).
        :- reexport(shapes, except([perimeter/2, area/2 as size])).
        :- reexport(library(lists), [append/3 as join]).";
    let main = ":- use_module(lib/facade).\nhello :- write(hi).";
    let folder = Folder::with(&[SHAPES, ("lib/facade.pl", facade), ("main.pl", main)]);

    folder.run("size(2, A), join([a], [b], L), 1 within 2, twice(hello)", &[]).answers("hihi\nA = 4,\nL = [a, b].");
    folder.run("area(2, A)", &[]).says(2, &["unknown predicate area/2"]);
    folder.run("perimeter(2, A)", &[]).says(2, &["unknown predicate perimeter/2"]);
}

#[test]
fn an_import_list_renames_and_is_checked() {
    run(":- use_module(lib/shapes, [area/2 as surface]).", "surface(3, A)").answers("A = 9.");
    run(":- use_module(lib/shapes, [volume/2]).", "true").says(0, &["volume/2 is not there to import"]);
}

#[test]
fn the_first_module_to_export_a_name_keeps_it() {
    let folder = Folder::with(&[SHAPES, ("fields.pl", ":- module(fields, [area/2]).\narea(_, wide).")]);
    folder.save("main.pl", ":- use_module(lib/shapes).\n:- use_module(fields).");
    let clashed = folder.run("area(3, A)", &[]);
    clashed.says(0, &["both shapes and fields export area/2"]);
    assert_eq!(clashed.out, "A = 9.\n");

    folder.save("main.pl", ":- use_module(lib/shapes, except([area/2])).\n:- use_module(fields).");
    folder.run("area(3, A)", &[]).answers("A = wide.");

    folder.save("main.pl", ":- use_module(lib/shapes).\n:- use_module(fields, [area/2 as extent]).");
    folder.run("area(3, A), extent(3, E)", &[]).answers("A = 9,\nE = wide.");
}

#[test]
fn a_file_is_found_in_each_way_that_programs_name_it() {
    for loading in [
        ":- compile(\"lib/shapes\").",
        ":- ['lib/shapes.pl'].",
        "user:library_directory('lib/').\n:- use_module(library(shapes)).",
        "file_search_path(library, lib).\n:- use_module(library(shapes)).",
        "file_search_path(top, '.').\nfile_search_path(parts, top(lib)).\n:- ensure_loaded(parts(shapes)).",
        ":- prolog_load_context(directory, Here), atom_concat(Here, '/lib', Folder),
            asserta(user:file_search_path(parts, Folder)).
         :- use_module(parts(shapes)).",
        "set_up :- prolog_load_context(directory, Here), directory_file_path(Here, lib, Folder),
            assertz(library_directory(Folder)).
         :- set_up.
         :- use_module(library(shapes)).",
        ":- ( file_search_path(parts, _) -> true ; assertz(file_search_path(parts, lib)) ).
         :- use_module(parts(shapes)).",
        ":- prolog_load_context(directory, Here), atom_concat(Here, '/lib/shapes', File), consult(File).",
        ":- Folder = lib, assertz(file_search_path(parts, Folder)), use_module(parts(shapes)).",
        ":- ( member(Folder, [lib]) -> use_module(Folder/shapes) ; true ).",
        ":- forall(member(Name, [shapes]), ensure_loaded(lib/Name)).",
        ":- ( exists_source(shapes) -> use_module(shapes) ; use_module(lib/shapes) ).",
        ":- catch(use_module(library(shapes)), _, use_module(lib/shapes)).",
    ] {
        let found = run(loading, "area(3, A)");
        assert_eq!((found.out.as_str(), found.err.as_str()), ("A = 9.\n", ""), "{loading}");
    }
}

#[test]
fn an_unknown_alias_and_one_that_leads_to_itself_are_errors() {
    run(":- use_module(parts(shapes)).", "true").says(2, &["parts(shapes)", "file_search_path(parts, Folder)"]);
    run("file_search_path(a, a(b)).\n:- use_module(a(shapes)).", "true").says(2, &["cannot find the file `a(shapes)`"]);
}

#[test]
fn the_store_is_seen_by_module() {
    let other = ":- module(other, [theirs/0]).\n:- chr_constraint theirs/0.";
    let folder = Folder::with(&[("other.pl", other), ("main.pl", ":- use_module(other).\n:- chr_constraint mine/0.")]);
    let goal = "mine, theirs, findall(C, current_chr_constraint(other:C), Cs), print(Cs), chr_show_store(user)";
    folder.run(goal, &["--quiet"]).answers("[theirs]mine");
}

#[test]
fn a_variable_in_an_argument_declared_ground_is_unified_with_one_warning() {
    let program = ":- chr_constraint pet(+, +), ask(+, -), size(?any, +int).
        pet(N, K) \\ ask(q(N, K), R) <=> R = found.
        ask(_, R) <=> R = missing.
        size(L, N) <=> length(L, N) | true.";

    let matched = run(program, "pet(rex, dog), ask(q(rex, K), R), ask(q(N, dog), _)");
    assert_eq!(matched.out, "K = dog,\nR = found,\nN = rex,\npet(rex, dog).\n");
    assert_eq!(matched.err.matches("argument 1 of ask/2 is declared ground").count(), 1, "{}", matched.err);

    assert_eq!(run(program, "size([a, b], N)").out, "N = 2.\n");
    run(program, "ask(q(rex, dog), R)").answers("R = missing.");
}

#[test]
fn a_guard_binds_only_on_request() {
    let rule = ":- chr_constraint p/1.\np(X) <=> X = a | true.";
    run(rule, "p(Y)").answers("p(Y).");
    run(&format!(":- chr_option(check_guard_bindings, off).\n{rule}"), "p(Y)").answers("Y = a.");
}

#[test]
fn a_guard_that_constrains_a_variable_of_the_head_fails() {
    let program = ":- chr_constraint lamp/1, note/2, lit/0.
        note(X, A), note(X, B) <=> C is A + B, note(X, C).
        lamp(X) <=> note(X, 1) | lit.";
    assert_eq!(run(program, "lamp(A)").out, "lamp(A).\n");
}

#[test]
fn partners_are_taken_in_the_written_order_on_request() {
    let program = ":- chr_constraint seat/2, taken/2, wish/2.
        taken(Row, N), seat(P, Row) \\ wish(P, L) <=> select(N, L, M) | write(N), wish(P, M).";
    let goal = "seat(al, 1), seat(al, 2), taken(2, b), taken(1, a), taken(2, d), taken(1, c), wish(al, [a, b, c, d])";
    chr(&["run", "-", "--quiet", "--join-order", "written", "-g", goal], program).answers("cdab");
}

#[test]
fn the_repl_gives_its_next_line_to_read_and_survives_bad_bytes() {
    let session = chr(&["repl"], b"read(X).\nfoo(bar).\n\xff\xfe(.\nY = 1.\n");
    assert!(session.out.contains("X = foo(bar).\n") && session.out.ends_with("Y = 1.\n"), "{}", session.out);
}

#[test]
fn only_the_bound_variable_wakes_constraints_that_no_guard_or_pattern_looks_into() {
    let goal = "c(A, 1), c(B, 2), A = B, A = k";
    run("c(X, _) \\ c(X, _) <=> true.", goal).answers("A = k,\nB = k,\nc(k, 1).");
    run("c(X, _) \\ c(X, _) <=> X \\== stop | true.", goal).answers("A = k,\nB = k,\nc(k, 2).");
}

#[test]
fn a_global_variable_can_be_changed_in_place() {
    let program = "count :- nb_getval(counter, T), arg(1, T, N), M is N + 1, nb_setarg(1, T, M).";
    run(program, "nb_setval(counter, c(0)), forall(between(1, 100000, _), count), nb_getval(counter, C)")
        .answers("C = c(100000).");
    run("", "nb_setval(v, f(_)), ( nb_getval(v, f(1)), fail ; nb_getval(v, f(2)), nb_getval(v, V) )")
        .answers("V = f(2).");
}

#[test]
fn a_directive_does_not_see_the_dynamic_clauses_below_it() {
    run(":- dynamic size/1.\n:- retractall(size(_)).\nsize(3).", "size(X)").answers("X = 3.");
    let program = ":- dynamic n/1.\nn(1).\nreset :- retract(n(1)), assertz(n(2)).\n:- reset.\nn(3).\nn(X) :- X = 4.";
    run(program, "findall(_N, n(_N), All)").answers("All = [2, 3, 4].");
}

#[test]
fn a_file_is_initialised_before_the_one_that_loads_it_goes_on() {
    let table = ":- module(table, [entry/1]).\n:- dynamic entry/1.\n:- initialization(assertz(entry(1))).";
    let main = ":- use_module(table).\n:- entry(X), assertz(seen(X)).";
    Folder::with(&[("table.pl", table), ("main.pl", main)]).run("seen(X)", &[]).answers("X = 1.");
}

#[test]
fn what_is_not_imported_is_not_seen() {
    let other = ":- module(other, [wanted/0, last/2]).\nwanted.\nlast(_, mine).\nhook(1).";
    let folder = Folder::with(&[("other.pl", other), ("main.pl", ":- use_module(other, [wanted/0]).")]);
    folder.run("last([1, 2], X)", &[]).answers("X = 2.");
    folder.run("current_predicate(wanted/N), \\+ current_predicate(hook/_)", &[]).answers("N = 0.");
    folder.run("current_predicate(M:hook/1), current_predicate(other:hook/N)", &[]).answers("M = other,\nN = 1.");
}

#[test]
fn names_that_a_hook_has_generated_are_not_generated_again() {
    run("term_expansion(fresh, name(N)) :- gensym(r, N).\nfresh.\nfresh.", "gensym(r, N)").answers("N = r3.");
}

#[test]
fn reading_a_term_leaves_the_end_of_its_line() {
    chr(&["run", "course/gcd", "-g", "read(X), get_code(C)"], "a.\nb\n").answers("X = a,\nC = 10.");
}

#[test]
fn a_test_keeps_what_its_condition_binds() {
    let tests = ":- begin_tests(t).\ntest(c, [condition(X = 1), true(Y == 1)]) :- Y = X.\n:- end_tests(t).";
    assert_eq!(chr(&["test", "-"], tests).code, 0);
}

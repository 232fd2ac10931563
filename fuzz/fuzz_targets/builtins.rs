//! Well-formed goals on every built-in and library predicate, with shared, cyclic and huge arguments, stay within their
//! limits, never panic, and leave the engine usable.
#![no_main]

use chr::{Engine, Limits, Program, Term};
use chr_core::{Outline, Tuning};
use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

const TIME: Duration = Duration::from_millis(30);
const MEMORY: usize = 16 << 20;
/// A checked build is slow, and a vector that grows holds several times its length.
const TIME_OVERRUN: Duration = Duration::from_secs(5);
const MEMORY_OVERRUN: usize = 12 * MEMORY;

const HELPERS: &str = r#"
:- chr_constraint c/1, d/2.
:- dynamic fact/2.
c(X) \ c(X) <=> true.
d(X, Y), c(X) ==> nonvar(Y) | c(Y).

shared(0, z) :- !.
shared(N, f(T, T)) :- M is N - 1, shared(M, T).
doubled(0, _, Leaf, Leaf) :- !.
doubled(N, Name, Leaf, Term) :- M is N - 1, doubled(M, Name, Leaf, Half), Term =.. [Name, Half, Half].
deep(0, z) :- !.
deep(N, s(T)) :- M is N - 1, deep(M, T).
"#;

/// Each gives `X` a value.
const VALUES: &str = r#"true; X = 0; X = 1; X = -1; X = 3; X = 1000000; X is 1 << 59; X is 1 << 63; X is -(1 << 63); X is 7 ** 40000
    ; X = 0.5; X is inf; X is nan; X = 1.0e300; X = a; X = ''; X = []; X = user_error; X = user_input; X = 'é\x0\'; X = "a b"
    ; X = "~w~*c~t~20|"; X = "~@~a"; X = "f(X, 'a"; X = inf; X = (<); X = write; X = c; X = call; X = true; X = fail; X = repeat
    ; format(atom(X), "~*c", [200000, 0'9]); format(string(X), "~*c", [200000, 0'(]); X = [_|_]; X = [a, 1, _]; X = `abc`
    ; X = [b-1, a-2]; X = [[1], [2]]; X = [quoted(true), max_depth(3)]; numlist(1, 30000, X); length(X, 30000); X = [a|X]; X = [X|X]
    ; X = f(X); X = X + 1; X = (X, X); X = ';'(X, X); X = a:X; X = call(X, a); X = Y^X; X = (\+ X); X = (X :- X); shared(60, X)
    ; doubled(60, +, 1, X); doubled(60, ',', true, X); doubled(60, '[|]', [], X); doubled(60, :, a, X); deep(30000, X)
    ; functor(X, f, 2000); X = f(_, _); X = fact(_, _); X = (fact(Y, _) :- c(Y)); X = fact/2; X = f/100000; X = atom(_); X = codes(_, _)
    ; X = max(_); X = count; X = ([Y]>>c(Y)); X = member(_, [1, 2]); X = 2 ** 100000; c(X); d(X, X); freeze(X, fail); dif(X, a)
    ; open_string("a. b", X); list_to_assoc([a-1], X); X = '$VAR'(1000000000000); X = {_}; X = date(2000, 1, 1)"#;

struct Watched;

static IN_USE: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);

// SAFETY: it only counts what the system's allocator does.
unsafe impl GlobalAlloc for Watched {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        PEAK.fetch_max(IN_USE.fetch_add(layout.size(), Relaxed) + layout.size(), Relaxed);
        // SAFETY: the caller's promises are passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, address: *mut u8, layout: Layout) {
        IN_USE.fetch_sub(layout.size(), Relaxed);
        // SAFETY: the same.
        unsafe { System.dealloc(address, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Watched = Watched;

struct Subject {
    /// As users have it, and with all its code compiled at once.
    programs: [Program; 2],
    predicates: Vec<(String, usize)>,
    values: Vec<&'static str>,
}

/// `value(N, X)` makes each value, and `goal(N, Arguments)` calls each predicate.
static SUBJECT: LazyLock<Subject> = LazyLock::new(|| {
    let helpers = chr::load(HELPERS).unwrap();
    let mut engine = Engine::new(&helpers);
    let mut is_defined = |(name, arity): &(String, usize)| {
        let head = Term::compound(name.as_str(), (0..*arity).map(|_| Term::var("_")));
        engine.post(&Term::compound("predicate_property", [head, Term::atom("defined")])).unwrap_or(false)
    };
    let names =
        Outline(&helpers).callable_names().into_iter().chain(["is", "=", "==", "<", "@<", "=.."].map(String::from));
    let predicates: Vec<_> =
        names.flat_map(|name| (0..7).map(move |arity| (name.clone(), arity))).filter(&mut is_defined).collect();

    let values: Vec<&str> = VALUES.split("; ").map(str::trim).collect();
    let mut text = HELPERS.to_string();
    for (number, value) in values.iter().enumerate() {
        text += &format!("value({number}, X) :- {value}.\n");
    }
    for (number, (name, arity)) in predicates.iter().enumerate() {
        let args: Vec<Term> = (0..*arity).map(|position| Term::var(format!("A{position}"))).collect();
        text += &format!("goal({number}, {}) :- {} .\n", Term::list(args.clone()), Term::compound(name.as_str(), args));
    }

    let load = |compiles_at_once| {
        chr::loader().text("subject", &text).tuning(Tuning { compiles_at_once, ..Tuning::default() }).load().unwrap()
    };
    let programs = [false, true].map(load);
    programs
        .iter()
        .chain(&programs)
        .for_each(|program| assert!(Engine::new(program).post(&Term::atom("true")).unwrap()));
    Subject { programs, predicates, values }
});

/// The next goal as text, and in words for a report. An argument is new, or one of the earlier ones.
fn next_goal(bytes: &mut impl Iterator<Item = usize>) -> Option<(String, String)> {
    let number = (bytes.next()? << 8 | bytes.next()?) % SUBJECT.predicates.len();
    let (name, arity) = &SUBJECT.predicates[number];
    let (mut text, mut words, mut args) = (String::new(), name.clone(), Vec::new());
    for position in 0..*arity {
        let value = bytes.next()? % (SUBJECT.values.len() + 16);
        let recipe = SUBJECT.values.get(value);
        text.extend(recipe.map(|_| format!("value({value}, _V{position}), ")));
        words += &format!(" | {}", recipe.unwrap_or(&"an earlier argument"));
        args.push(format!("_V{}", if recipe.is_some() { position } else { value % (position + 1) }));
    }
    Some((format!("{text}goal({number}, [{}])", args.join(", ")), words))
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let program = &SUBJECT.programs[bytes.len() % 2];
    let (mut engine, mut limits) = (Engine::new(program), Limits::default());
    limits.time = Some(TIME);
    limits.memory = MEMORY;
    engine.capture_output();
    engine.merge_error_output();

    let mut bytes = bytes.iter().map(|&byte| usize::from(byte));
    for (text, words) in std::iter::from_fn(|| next_goal(&mut bytes)).take(3) {
        let (goal, start, before) = (program.parse(&text).unwrap(), Instant::now(), IN_USE.load(Relaxed));
        PEAK.store(before, Relaxed);
        engine.set_limits(limits);
        if std::env::var_os("SHOW_GOALS").is_some() {
            eprintln!("{words}");
        }

        engine.solve(&goal).take(3).filter_map(Result::err).for_each(|error| drop(error.to_string()));
        engine.take_output();
        assert!(start.elapsed() < TIME_OVERRUN, "the time limit is overrun by {words}");
        assert!(PEAK.load(Relaxed) - before < MEMORY_OVERRUN, "the memory limit is overrun by {words}");

        engine.set_limits(Limits::default());
        assert!(
            engine.store().is_empty() && engine.post(&Term::atom("true")).unwrap(),
            "the engine is spoilt by {words}"
        );
    }
});

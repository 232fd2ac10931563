//! Scripts whose commands branch. Each has exponentially many runs, and is decided in steps linear in its length.

use crate::support::chr;

/// The verdict, if `steps` are enough to find it.
fn verdict(problem: &str, steps: usize) -> String {
    let finished = chr(&["ft", "solve", "-", "--max-steps", &steps.to_string()], problem);
    (finished.out + &finished.err).trim().into()
}

/// The `n`-th command makes /var/`name`, and takes the root `r{n}` to the next.
fn mkdir(n: usize, name: &str) -> String {
    let (old, new) = (format!("r{n}"), format!("r{}", n + 1));
    let below = format!("a{n} ~{{{name}}} b{n} & a{n}[{name}]^ & b{n}[{name}]d{n} & d{n}[{{}}]");
    format!("{old} ~{{var}} {new} & {old}[var]a{n} & {new}[var]b{n} & {below}")
}

/// `mkdir /var/name || true`.
fn try_mkdir(n: usize, name: &str) -> String {
    let errors = format!(r#"resolve(r{n}, "/var", "{name}", e{n}) | r{n}[var]^ | r{n}[var]p{n} & !dir(p{n})"#);
    format!("({} | ({errors}) & r{n} = r{})", mkdir(n, name), n + 1)
}

/// `[ -d /var/name ] || mkdir /var/name`.
fn ensure(n: usize, name: &str) -> String {
    format!(r#"(resolve(r{n}, "/var", "{name}", e{n}) & dir(e{n}) & r{n} = r{} | {})"#, n + 1, mkdir(n, name))
}

/// `length` commands, on `names` different names in turn.
fn script(command: fn(usize, &str) -> String, length: usize, names: usize) -> Vec<String> {
    (0..length).map(|n| command(n, &format!("f{}", n % names))).collect()
}

const STEPS_PER_COMMAND: usize = 4000;

fn assert_linear(problem: impl Fn(usize) -> String, expected: &str) {
    for length in [20, 200] {
        assert_eq!(verdict(&problem(length), length * STEPS_PER_COMMAND), expected, "{length} commands");
    }
}

#[test]
fn commands_that_may_fail_leave_other_files_alone_in_any_order_of_writing() {
    for stride in [1, 7] {
        let problem = |n| {
            let commands = script(try_mkdir, n, n);
            let reordered: Vec<&str> = (0..n).map(|position| commands[position * stride % n].as_str()).collect();
            format!("r0[etc]etc & {} |= r{n}[etc]etc", reordered.join(" & "))
        };
        assert_linear(problem, "entailed");
    }
}

#[test]
fn a_command_that_may_fail_may_change_the_root() {
    assert_linear(|n| format!("{} |= r0 = r{n}", script(try_mkdir, n, n).join(" & ")), "undetermined");
}

#[test]
fn a_guarded_directory_is_there_at_the_end() {
    assert_linear(|n| format!(r#"{} & noresolve(r{n}, "/var", "f0")"#, script(ensure, n, n).join(" & ")), "unsat");
}

#[test]
fn a_guarded_script_is_idempotent() {
    assert_linear(|n| format!("{} |= r{} = r{n}", script(ensure, n, n / 2).join(" & "), n / 2), "entailed");
}

#[test]
fn a_guard_written_as_two_implications_is_learnt_from() {
    let implications = |n: usize, name: &str| {
        let is_missing = format!(r#"noresolve(r{n}, "/var", "{name}")"#);
        format!("({is_missing} | r{n} = r{}) & (!{is_missing} | {})", n + 1, mkdir(n, name))
    };
    let commands: Vec<String> = (0..60).map(|n| implications(n, &format!("f{n}"))).collect();
    let problem = format!("r0[etc]etc & {} |= r60[etc]etc", commands.join(" & "));
    assert_eq!(verdict(&problem, 10_000_000), "entailed");
}

#[test]
fn kinds_that_nothing_tells_apart_are_tried_once() {
    let pigeons = |count: usize| {
        let kinds: String = (1..12).map(|n| format!(", k{n}")).collect();
        let apart = |x: usize| (0..x).map(move |y| format!("x{x} != x{y}")).chain([format!("!dir(x{x})")]);
        format!("kinds dir, reg{kinds}. {}", (0..count).flat_map(apart).collect::<Vec<_>>().join(" & "))
    };
    assert_eq!([12, 13].map(|count| verdict(&pigeons(count), 200_000)), ["sat", "unsat"]);
}

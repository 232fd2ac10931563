//! A script, some flags, and what the command says.

use crate::support::{Finished, chr, items, text};
use serde_json::{Value, json};

pub fn check(script: &str, flags: &[&str]) -> Finished {
    chr(&[&["ft", "script", "-"], flags].concat(), script)
}

pub fn report(script: &str, flags: &[&str]) -> Value {
    check(script, &[&["--json"], flags].concat()).json()
}

fn verdict(script: &str, flags: &[&str]) -> String {
    text(&report(script, flags)["verdict"])
}

fn assumed(script: &str, flags: &[&str]) -> Value {
    column(&report(script, flags)["assumptions"], "text")
}

/// One field of each item of a list.
fn column(list: &Value, field: &str) -> Value {
    items(list).iter().map(|item| item[field].clone()).collect()
}

#[test]
fn the_verdict_is_the_exit_code() {
    let codes = ["true", "mkdir /srv/app", "eval \"$1\""].map(|script| check(script, &[]).code);
    assert_eq!(codes, [0, 1, 3]);
}

#[test]
fn a_finding_has_its_place_its_reason_and_a_tree() {
    let report = report("set -e\nsystemctl stop app\n  rm /etc/app.conf", &[]);

    let [finding] = items(&report["findings"]) else { panic!("{report}") };
    assert_eq!(json!([finding["line"], finding["column"], finding["command"]]), json!([3, 3, "rm /etc/app.conf"]));
    assert_eq!(json!([finding["reason"], finding["exact"]]), json!(["/etc/app.conf does not exist", true]));
    let nodes = json!([{"kind": "dir", "features": {"etc": 1}}, {"kind": "dir", "features": {}}]);
    assert_eq!(finding["before"], json!({"nodes": nodes, "roots": {"before": 0}}));

    let text = "`systemctl` succeeds, and changes no file that the script names";
    assert_eq!(report["assumptions"], json!([{"line": 2, "column": 1, "text": text}]));
}

#[test]
fn each_command_that_can_make_it_fail_is_one_finding() {
    let script = "rm /a\nset -e\nrm /b\nrm /c || true\nfor name in d e; do rm /$name; done";
    assert_eq!(column(&report(script, &[])["findings"], "line"), json!([3, 5]));
}

#[test]
fn files_of_the_wrong_kind_are_printed_once_and_last() {
    let printed = check("set -e\nrm -f /a\nrm -f /b\ncat /c", &[]).out;
    assert_eq!(printed.matches("violated").count(), 2, "{printed}");
    assert!(printed.find("/c does not exist").unwrap() < printed.find("/a is a directory").unwrap());
    assert!(printed.contains("= likewise: line 3, if /b is a directory\n"), "{printed}");
}

#[test]
fn idempotency_compares_whole_trees() {
    let toggle = "if [ -f /on ]; then rm /on; else touch /on; fi";
    let findings = &report(toggle, &["--idempotent"])["findings"];
    assert_eq!(column(findings, "summary"), json!(["a second run changes the tree"]));
    assert_eq!(verdict("mkdir -p /srv/app && touch /srv/app/on", &["--idempotent"]), "holds");
}

#[test]
fn appending_twice_gets_a_note() {
    let report_on = |script| report(script, &["--idempotent"]);
    let appending = report_on("echo x >> /etc/app.conf");
    assert_eq!(json!([appending["verdict"], column(&appending["notes"], "line")]), json!(["holds", [1]]));
    assert_eq!(column(&report_on("echo x | tee -a /etc/app.conf")["notes"], "line"), json!([1]));
    assert_eq!(report_on("echo x > /etc/app.conf; echo y >> /etc/app.conf")["notes"], json!([]));
}

#[test]
fn a_promise_may_have_quantifiers() {
    let keeps_etc = ["--prove", "forall e. !before[etc]e | after[etc]e"];
    assert_eq!(verdict("rm -rf /var/lib/app", &keeps_etc), "holds");
    assert_eq!(column(&report("rm -rf /var/lib/app\nrm -f /etc/app", &keeps_etc)["findings"], "line"), json!([2]));
}

#[test]
fn a_promise_of_a_script_that_never_succeeds_gets_a_note() {
    let notes = &report("false", &["--prove", "false"])["notes"];
    assert_eq!(column(notes, "text"), json!(["the script never succeeds, so this says nothing"]));
}

#[test]
fn flags_say_how_the_script_starts() {
    let unused = r#"noresolve(before, "/", "/srv/app")"#;
    assert_eq!(verdict("mkdir /srv/app", &["--assume", unused]), "holds");
    assert_eq!(verdict("mkdir /srv/app", &["--assume", unused, "--bare"]), "violated");
    assert_eq!(verdict("mkdir app", &["--assume", unused, "--cwd", "/srv"]), "holds");
    assert_eq!(verdict("mkdir \"$BASE/$1\"", &["--assume", unused, "--env", "BASE=/srv", "app"]), "holds");
}

#[test]
fn a_finding_lists_its_guesses() {
    let findings = &report("grep -q app /etc/passwd || exit 1", &[])["findings"];
    assert_eq!(findings[0]["exact"], false);
    assert_eq!(column(&findings[0]["guesses"], "text"), json!(["`grep` fails"]));
}

#[test]
fn guesses_that_differ_between_the_runs_say_so() {
    let findings = &report("useradd app || exit 1", &["--idempotent"])["findings"];
    let expected = json!(["`useradd` succeeds in the first run", "`useradd` fails in the second run"]);
    assert_eq!(column(&findings[0]["guesses"], "text"), expected);
}

#[test]
fn a_guess_differs_between_the_runs_only_if_it_must() {
    let script = "set -e\nif ! is_new; then rm /etc/old; fi";
    let findings = &report(script, &["--idempotent"])["findings"];
    let failure = items(findings).iter().find(|finding| finding["summary"] == "a second run fails").unwrap();
    assert_eq!(column(&failure["guesses"], "text"), json!(["`is_new` fails"]));
}

#[test]
fn findings_that_need_a_guess_to_differ_are_printed_once_and_last() {
    let script = "if upgrading; then\ntouch /a\ntouch /b\nfi\n[ ! -d /c ] || mkdir /c/d";
    let printed = check(script, &["--idempotent"]).out;
    assert_eq!(printed.matches("violated").count(), 2, "{printed}");
    assert!(printed.find("mkdir /c").unwrap() < printed.find("touch /a").unwrap());
    assert!(printed.contains("= likewise: line 3, if line 1 goes differently in the second run\n"), "{printed}");
}

#[test]
fn a_finding_lists_no_guess_of_a_branch_that_it_does_not_take() {
    let script = "set -e\n( cd \"${D:-/app}\"; for x in *; do case $x in a|b) ;; *) rm \"$x\";; esac; done )";
    let guesses = &report(script, &[])["findings"][0]["guesses"];
    assert_eq!(column(guesses, "text"), json!(["`$D` is empty"]));
}

#[test]
fn a_guess_is_left_out_only_if_the_drawn_tree_makes_it_needless() {
    let findings = &report("set -e\ncp -rT a b\nmkdir -p b/x", &["--idempotent"])["findings"];
    assert!(items(findings).iter().all(|finding| finding["exact"] == false), "{findings}");
}

#[test]
fn what_a_proof_takes_for_granted_is_listed() {
    assert_eq!(assumed("echo $((N / M))", &[]), json!(["`$((N / M))` can be computed"]));
    assert_eq!(assumed("PATH=/opt; mkdir -p /tmp", &[]), json!(["`mkdir` is found on `$PATH`"]));
    assert_eq!(assumed("PATH=/opt:/usr/bin; mkdir -p /tmp", &[]), json!([]));
    assert_eq!(assumed("if [ -x \"$(command -v app)\" ]; then :; fi", &[]), json!([]));

    let harmless = "`app` succeeds, and changes no file that the script or the formula names";
    assert_eq!(assumed("app", &["--prove", "before = after"]), json!([harmless]));
}

#[test]
fn wait_passes_on_the_failure_of_a_job() {
    assert_eq!(verdict("false & wait $!", &[]), "violated");
    assert_eq!(verdict("false & wait", &[]), "holds");
    assert_eq!(verdict("true & wait $!", &[]), "holds");
}

#[test]
fn a_search_path_for_cd_is_not_ignored() {
    assert_eq!(verdict("CDPATH=/usr; cd /tmp; cd bin", &[]), "unknown");
    assert_eq!(verdict("CDPATH=/usr; cd /; cd ./bin", &[]), "holds");
}

#[test]
fn an_unknown_value_may_be_tested_but_not_changed() {
    assert_eq!(verdict("if [ -d \"$(pwd -P)/$X\" ]; then echo yes; fi", &[]), "holds");
    for script in ["rm -f \"$(mktemp)\"", "rm -f /tmp/*.log", "mkdir -p \"$PREFIX/bin\""] {
        assert_eq!(verdict(script, &[]), "unknown", "{script}");
    }
}

#[test]
fn two_sources_of_one_name_are_not_taken_to_succeed() {
    assert_eq!(verdict("rm -rf a b c; mkdir a b; touch c a/c; mv a/c c b", &[]), "unknown");
}

#[test]
fn a_link_is_met_only_if_the_script_tests_for_one() {
    assert_eq!(verdict("[ -e /link ] || ln -s /etc /link", &[]), "holds");
    assert_eq!(verdict("[ -L /link ] && echo link; [ -e /link ] || ln -s /etc /link", &[]), "violated");
}

#[test]
fn a_sourced_file_is_read_if_it_is_given() {
    let library = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&library, "stop() {\n  false\n}").unwrap();
    let given = format!("/lib/app.sh={}", library.path().display());

    assert_eq!(verdict(". /lib/app.sh; stop", &[]), "holds");
    let finding = &report(". /lib/app.sh; stop", &["--source", &given])["findings"][0];
    assert_eq!(json!([finding["file"], finding["line"]]), json!([library.path(), 2]));
}

#[test]
fn the_utilities_can_be_read() {
    assert_eq!(chr(&["list", "scripts/utilities"], "").out, include_str!("../../rules/scripts/utilities.chr"));
}

#[test]
fn branches_are_merged() {
    let script: String = (0..60).map(|number| format!("[ -d /srv/{number} ] || mkdir /srv/{number}\n")).collect();
    assert_eq!(verdict(&format!("set -e\n{script}"), &["--idempotent", "--max-steps", "20000000"]), "holds");
}

#[test]
fn a_script_exits_with_the_lowest_byte_of_its_status() {
    assert_eq!(verdict("f() { return 256; }; f", &[]), "holds");
    assert_eq!(verdict("set -e; f() { return 256; }; f; false", &[]), "holds");
    assert_eq!(verdict("f() { return 257; }; f", &[]), "violated");
}

#[test]
fn an_unknown_word_may_be_an_option_or_a_trap_on_exit() {
    assert_eq!(verdict("x=-e$(true); set $x; false; true", &[]), "unknown");
    assert_eq!(assumed("set $X; false; true", &[]), json!(["`$X` is not an option of `set`"]));
    assert_eq!(assumed("set -- $X; set a$X", &[]), json!([]));
    assert_eq!(assumed("trap 'exit 1' $X", &[]), json!(["`$X` names a signal, and not EXIT"]));
}

#[test]
fn a_file_may_grow_while_it_is_open() {
    let scripts = [
        "f() { [ -s log ] && exit 0; echo a; [ ! -s log ]; }; f > log",
        "exec 3> log; [ -s log ] && exit 0; echo a >&3; exec 3>&-; [ ! -s log ]",
        "exec 3>> log; : > log; [ -s log ] && exit 0; echo a >&3; [ ! -s log ]",
        "{ exec 3>&1; } > log; [ -s log ] && exit 0; echo a >&3; [ ! -s log ]",
        "exec 2> log; [ -s log ] && exit 0; rmdir log; [ ! -s log ]",
        "exec > log; [ -s \"$X\" ] && exit 0; echo a; [ ! -s \"$X\" ]",
        "{ echo a; cat log; } > log",
    ];
    let no_log = ["--assume", "before[log]^"];
    for script in scripts {
        assert_eq!(verdict(script, &no_log), "violated", "{script}");
    }
    assert_eq!(verdict("echo a > log; [ -s log ] && exit 0; echo a; [ ! -s log ]", &no_log), "holds");
    assert_eq!(verdict("exec > log; [ -s other ] && exit 0; echo a; [ ! -s other ]", &no_log), "holds");
}

#[test]
fn a_descriptor_from_outside_is_assumed_to_serve() {
    assert_eq!(assumed("echo a >&3", &[]), json!(["the descriptor 3 is open for writing"]));
    assert_eq!(assumed("echo a >&0", &[]), json!(["the descriptor 0 is open for writing"]));
    assert_eq!(assumed("echo a >&2", &[]), json!([]));
}

#[test]
fn what_may_print_needs_an_output() {
    for script in ["pwd >&-", "mkdir -pv /tmp >&-", "echo -n >&-", "cat < /dev/null 1< /dev/null"] {
        assert_eq!(verdict(script, &[]), "unknown", "{script}");
    }
}

#[test]
fn a_finding_about_a_path_that_an_unknown_command_was_given_is_not_exact() {
    let empty = ["--cwd", "/srv", "--assume", "exists s. before[srv]s & s[{}]"];
    let findings = &report("set -e; touch a; ln a b; chmod 600 b", &empty)["findings"];
    assert_eq!(column(&findings[0]["guesses"], "text"), json!(["`ln` leaves b as it is"]));

    let exactness = |script, flags| column(&report(script, flags)["findings"], "exact");
    for script in [
        "touch a; cp -b a b; [ -f b ] || exit 1",
        "mkdir d; touch a; cp -b a d; cat d/a",
        "dd of=/srv/b; cat ./b",
        "sh -c 'mkdir -p d/e'; cd d",
    ] {
        assert_eq!(exactness(script, &empty), json!([false]), "{script}");
    }
    for script in ["set -e; cat b; ln a b", "ln a b; cat c", "if [ -e a ]; then ln a b; fi; cat b"] {
        assert_eq!(exactness(script, &empty), json!([true]), "{script}");
    }
    assert_eq!(exactness("ln a b", &["--prove", "!after[b]^"]), json!([false]));

    let findings = &report("app a || exit 1; mkdir a", &["--idempotent"])["findings"];
    assert_eq!(column(&findings[1]["guesses"], "text"), json!(["`app` succeeds", "`app` leaves a as it is"]));
}

#[test]
fn a_special_file_has_no_size() {
    assert_eq!(verdict("[ -S /a ] || exit 0; [ ! -s /a ]", &[]), "holds");
}

#[test]
fn a_test_is_a_guess_only_in_the_runs_that_have_lost_their_directory() {
    let script = "[ -e a ] && taken=yes || taken=; mkdir a; cd a; cd -; [ -d a ] || [ \"$taken\" ]";
    assert_eq!(verdict(script, &[]), "holds");
}

#[test]
fn a_command_that_is_twice_on_a_line_is_printed_once() {
    let printed = check("ldconfig || ldconfig --verbose", &[]).out;
    assert_eq!(printed.matches("`ldconfig`").count(), 1, "{printed}");
}

#[test]
fn a_missing_file_comes_with_the_assumption_that_supplies_it() {
    let script = "chmod 755 /usr/bin/man";
    let help = text(&report(script, &[])["findings"][0]["help"]);
    let formula = help.split('\'').nth(1).unwrap();
    assert_eq!(verdict(script, &["--assume", formula]), "holds");
    assert_eq!(report("rm -rf /a; cat /a", &[])["findings"][0]["help"], Value::Null);
}

#[test]
fn an_exit_names_the_failure_that_led_to_it() {
    let findings = &report("echo a > /log || (echo failed; exit 1)", &[])["findings"];
    assert_eq!(column(findings, "reason"), json!(["/log is a directory, and then this exits with 1"]));
}

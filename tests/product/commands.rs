//! The manners of the command line.

use crate::support::{BINARY, chr};
use std::process::{Command, Stdio};

#[test]
fn every_help_has_an_example() {
    let commands = "run,repl,check,list,ft,ft solve,ft simplify,\
        trace,explore,confluence,complete,termination,equivalent,logic,play,completions";
    for command in commands.split(',') {
        let help = chr(&command.split(' ').chain(["--help"]).collect::<Vec<_>>(), "").out;
        assert!(help.contains(&format!("Example:\n  chr {command} ")), "{help}");
    }
    assert!(chr(&["completions", "bash"], "").out.contains("--max-steps"));
}

#[test]
fn exit_codes_and_json_tell_the_outcome() {
    for (goal, code, status) in [
        ("true", 0, "success"),
        ("fail", 1, "failure"),
        ("f(", 2, "error"),
        ("throw(up)", 2, "error"),
        ("repeat, fail", 3, "limit"),
    ] {
        let finished = chr(&["run", "-", "--json", "--max-steps", "100", "-g", goal], "");
        assert_eq!((finished.code, &finished.json()["status"]), (code, &status.into()));
        assert_eq!(finished.json()["error"]["message"].is_string(), code > 1);
    }
    assert_eq!(chr(&["run", "-"], ":- initialization(halt(7)).").code, 7);
}

#[test]
fn statistics_count_tries_and_firings() {
    let stats = &chr(&["run", "-", "--json", "--stats", "-g", "a, a, b"], "eat @ b \\ a <=> true.").json()["stats"];
    assert_eq!(
        (&stats["rules"][0]["firings"], &stats["rules"][0]["tries"], &stats["peak_store"]),
        (&2.into(), &3.into(), &2.into())
    );
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let mut command = Command::new(BINARY);
    let mut child = command
        .args(["run", "course/leq", "-g", "repeat, writeln(y), fail"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let ended = child.wait_with_output().unwrap();
    assert_eq!((ended.status.code(), ended.stderr), (Some(0), Vec::new()));
}

#[test]
fn an_exported_trace_keeps_markup_as_text() {
    let page = tempfile::NamedTempFile::new().unwrap();
    assert_eq!(
        chr(
            &["trace", "-", "-g", "p('</script><img src=x>')", "--html", page.path().to_str().unwrap()],
            "p(X) <=> q(X)."
        )
        .code,
        0
    );
    let page = std::fs::read_to_string(page).unwrap();
    assert!(
        page.contains(r"\u003c/script>\u003cimg src=x>") && !page.contains("<img src=x>") && !page.contains("{{viewer")
    );
}

#[test]
fn a_goal_or_a_problem_in_the_place_of_a_file_gets_its_flag_named() {
    for (args, flag) in [(["run", "course/gcd", "gcd(4)"], "`-g`"), (["ft", "solve", "x[f]y"], "`-e`")] {
        let refused = chr(&args, "");
        assert_eq!(refused.code, 2);
        assert!(refused.err.contains(args[2]) && refused.err.contains(flag), "{}", refused.err);
    }
}

//! The toplevel, through a pseudo-terminal.

use crate::support::BINARY;
use rexpect::session::{PtySession, spawn_command};

fn say(repl: &mut PtySession, line: &str, reply: &str) {
    repl.exp_string("?- ").unwrap();
    repl.send_line(line).unwrap();
    repl.exp_string(reply).unwrap();
}

#[test]
fn a_session_adds_rules_keeps_a_store_backtracks_completes_and_is_interrupted() {
    let (home, mut command) = (tempfile::tempdir().unwrap(), std::process::Command::new(BINARY));
    command.arg("repl").env("HOME", home.path()).env("TERM", "xterm");
    let repl = &mut spawn_command(command, Some(60_000)).unwrap();
    repl.exp_string(":keep on").unwrap();
    say(repl, "open @ key, lock <=> door.", "added.");
    say(repl, ":keep on", "ok.");
    say(repl, "key.", "key.\r\n");
    say(repl, ":trace on", "ok.");
    say(repl, "lock.", "% fire open on key, lock\r\ndoor.");
    say(repl, ":undo", "key.\r\n");
    say(repl, ":keep off", "ok.");

    say(repl, "member(X, [1, 2]).", "X = 1 (; for more)");
    repl.send(";").and_then(|_| repl.flush()).unwrap();
    repl.exp_string("X = 2.").unwrap();
    say(repl, "upcase_a\t(a, U).", "U = 'A'.");

    say(repl, "X is 6 * 7, writeln(X), repeat, fail.", "42\r\n");
    repl.send_control('c').unwrap();
    repl.exp_string("interrupted").unwrap();
    repl.exp_string("?- ").unwrap();
    repl.send_control('d').unwrap();
    repl.exp_eof().unwrap();
    assert!(std::fs::read_to_string(home.path().join(".chr_history")).unwrap().contains("member(X, [1, 2])."));
}

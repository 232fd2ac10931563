//! Each case of each utility does what GNU coreutils do.
//!
//! One tree has a file of every sort that a case tells apart, and each utility is tried on its paths.

use crate::asking::{Forecast, forecast};
use crate::real_shell::Tree;
use crate::support::config;
use proptest::prelude::*;
use proptest::sample::subsequence;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

const LINKS: &str =
    "ln -s file to_file; ln -s full to_dir; ln -s missing dangling; ln -s loop loop; ln -s file also_to_file";

const PATHS: [&str; 30] = [
    "missing",
    "missing/",
    "missing/below",
    "file",
    "file/",
    "file/below",
    "other",
    "socket",
    "empty",
    "empty/",
    "empty/.",
    "full",
    "full/.",
    "full/file",
    "full/empty",
    "full/empty/..",
    "full/new",
    "nest",
    "nest/full",
    "only/child",
    "to_file",
    "also_to_file",
    "to_dir",
    "to_dir/",
    "to_dir/file",
    "dangling",
    "dangling/",
    "loop",
    "loop/below",
    "''",
];

const ONE_PATH: [&str; 38] = [
    "mkdir",
    "mkdir -p",
    "rmdir",
    "rmdir -p",
    "rmdir --ignore-fail-on-non-empty",
    "rmdir -p --ignore-fail-on-non-empty",
    "rm",
    "rm -f",
    "rm -r",
    "rm -rf",
    "rm -d",
    "touch",
    "install -d",
    "cat",
    "cat <",
    "echo x >",
    "echo x >>",
    ": <>",
    "set -C; echo x >",
    "tee",
    "tee -a",
    "chmod u+rwx",
    "chmod -R u+rwx",
    "chown :",
    "chown -h :",
    "chown -R :",
    "cd",
    "cd -P",
    "test -e",
    "test -d",
    "test -f",
    "test -L",
    "test -S",
    "test -r",
    "ln -s file",
    "ln -sf file",
    "ln -sfn full",
    "cp /dev/null",
];

const TWO_PATHS: [&str; 18] = [
    "mv",
    "mv -T",
    "mv other",
    "mv -t",
    "cp",
    "cp -f",
    "cp -T",
    "cp -r",
    "cp -rT",
    "cp -a",
    "ln -s",
    "ln -sf",
    "ln -sfn",
    "ln -sfT",
    "install",
    "install -T",
    "install -D",
    "install -D -t",
];

/// The cases that do not turn on what is at a path.
const OTHER_FORMS: [&str; 16] = [
    "mkdir",
    "rmdir",
    "rm",
    "rm -f",
    "touch",
    "touch -",
    "mv file",
    "cp file",
    "install file",
    "ln -s full/file/new",
    "chmod u+rwx",
    "chmod -x file",
    "chgrp '' file missing",
    "cat file >&-",
    "echo x >&-",
    "printf '%s' x >&-",
];

fn tree() -> Tree {
    let (file, empty) = (|| Tree::Leaf("reg"), || Tree::dir([]));
    let clashing = Tree::dir([("file", empty()), ("other", file())]);
    Tree::dir([
        ("file", file()),
        ("other", file()),
        ("socket", Tree::Leaf("sock")),
        ("empty", empty()),
        ("full", Tree::dir([("file", file()), ("empty", empty())])),
        ("nest", Tree::dir([("full", clashing), ("file", empty()), ("empty", file())])),
        ("only", Tree::dir([("child", empty())])),
    ])
}

/// Links are made only for a command that names one, as they slow the checker down.
fn forecast_of(command: &str) -> Forecast {
    let has_link = ["to_", "dangling", "loop"].iter().any(|name| command.contains(name));
    forecast(&format!("{}\n{command}", if has_link { LINKS } else { "" }), &tree())
}

/// Checks a seeded sample of the commands. `PROPTEST_RNG_SEED=1 PROPTEST_CASES=20000` checks them all.
fn check_sample(commands: Vec<String>, usual_size: u32) {
    let config = config(usual_size);
    let size = commands.len().min(config.cases as usize);
    let sample = subsequence(commands, size).new_tree(&mut TestRunner::new(config)).unwrap().current();

    let (mut left_open, mut wrong) = (Vec::new(), Vec::new());
    for command in sample {
        match forecast_of(&command) {
            Forecast::Right => {}
            Forecast::LeftOpen => left_open.push(command),
            Forecast::Wrong => wrong.push(command),
        }
    }

    println!("of {size} commands, {} are left open: {left_open:?}", left_open.len());
    assert!(wrong.is_empty(), "coreutils do something else for {wrong:#?}");
    assert!(left_open.len() * 20 <= size);
}

#[test]
fn with_one_path() {
    let commands = ONE_PATH.iter().flat_map(|utility| PATHS.map(|path| format!("{utility} {path}")));
    check_sample(commands.collect(), 100);
}

#[test]
fn with_two_paths() {
    let pairs = PATHS.iter().flat_map(|first| PATHS.map(|second| format!("{first} {second}")));
    let commands = pairs.flat_map(|pair| TWO_PATHS.map(|utility| format!("{utility} {pair}")));
    check_sample(commands.collect(), 150);
}

#[test]
fn in_other_forms() {
    let missed: Vec<_> = OTHER_FORMS.into_iter().filter(|command| forecast_of(command) != Forecast::Right).collect();
    assert!(missed.is_empty(), "{missed:#?}");
}

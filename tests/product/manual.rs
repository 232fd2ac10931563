//! Every command in a `console` block of the manual prints what the page shows.
//!
//! A page's commands run in one empty folder, where a block marked `file=NAME` has been saved. A line `...` stands for
//! any lines.
#![cfg(unix)]

use crate::support::BINARY;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

fn agrees(shown: &[&str], printed: &[&str]) -> bool {
    match shown {
        [] => printed.is_empty(),
        ["...", rest @ ..] => (0..=printed.len()).any(|skipped| agrees(rest, &printed[skipped..])),
        [line, rest @ ..] => {
            printed.first().is_some_and(|first| first.trim_end() == line.trim_end()) && agrees(rest, &printed[1..])
        }
    }
}

/// The complaint, if the command at the start of `example` prints something else than follows it.
fn check(example: &str, folder: &Path) -> Option<String> {
    let lines: Vec<&str> = example.trim_end().lines().collect();
    let is_whole = |length: &usize| {
        !lines[length - 1].ends_with('\\') && lines[..*length].concat().matches('\'').count().is_multiple_of(2)
    };
    let (command, shown) = lines.split_at((1..=lines.len()).find(is_whole).unwrap_or(1));
    let path = format!("{}:{}", Path::new(BINARY).parent().unwrap().display(), std::env::var("PATH").unwrap());
    let script = format!("exec 2>&1\n{}", command.join("\n"));
    let output = Command::new("sh")
        .args(["-c", &script])
        .current_dir(folder)
        .env("PATH", path)
        .stdin(Stdio::null())
        .output()
        .unwrap();
    let printed = String::from_utf8(output.stdout).unwrap();
    (!agrees(shown, &printed.trim_end().lines().collect::<Vec<_>>()))
        .then(|| format!("$ {example}\n--- but it prints ---\n{printed}\n"))
}

#[test]
fn the_manual_shows_real_output() {
    let root = PathBuf::from(env!("CARGO_MANIFEST_DIR"));
    let pages = std::fs::read_dir(root.join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .chain([root.join("README.md")]);
    let (mut complaints, mut examples) = (String::new(), 0);
    for page in pages.filter(|page| page.extension() == Some("md".as_ref())) {
        let (text, folder) = (std::fs::read_to_string(&page).unwrap(), tempfile::tempdir().unwrap());
        for (info, content) in text.split("\n```").skip(1).step_by(2).filter_map(|block| block.split_once('\n')) {
            if let Some((_, name)) = info.split_once("file=") {
                std::fs::write(folder.path().join(name), format!("{content}\n")).unwrap();
            }
            for example in format!("\n{content}").split("\n$ ").skip(1).filter(|_| info == "console") {
                examples += 1;
                complaints.extend(
                    check(example, folder.path()).map(|complaint| format!("=== {}\n{complaint}", page.display())),
                );
            }
        }
    }
    assert!(complaints.is_empty(), "{complaints}");
    assert!(examples > 50);
}

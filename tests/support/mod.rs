//! Running the `chr` binary from a test.
#![allow(dead_code, reason = "each test crate uses a part of this")]

use proptest::test_runner::{Config, RngSeed};
use serde_json::Value;
use std::collections::BTreeMap;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

pub const BINARY: &str = env!("CARGO_BIN_EXE_chr");

/// Seeded, unless `PROPTEST_RNG_SEED` and `PROPTEST_CASES` ask for another run.
pub fn config(cases: u32) -> Config {
    let given = Config { failure_persistence: None, ..Config::default() };
    if std::env::var_os("PROPTEST_RNG_SEED").is_some() {
        given
    } else {
        Config { cases, rng_seed: RngSeed::Fixed(1), ..given }
    }
}

pub struct Finished {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Finished {
    /// Asserts that the goal had this answer, and that nothing else was said.
    #[track_caller]
    pub fn answers(&self, answer: &str) {
        assert_eq!((self.out.trim_end(), self.err.as_str(), self.code), (answer, "", 0));
    }

    /// Asserts the exit code, and that standard error has each of some phrases.
    #[track_caller]
    pub fn says(&self, code: i32, phrases: &[&str]) {
        let has_all = phrases.iter().all(|phrase| self.err.contains(phrase));
        assert!(self.code == code && has_all, "exit {}:\n{}{}", self.code, self.out, self.err);
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|_| panic!("no JSON: {}{}", self.out, self.err))
    }
}

pub fn chr(args: &[&str], input: impl AsRef<[u8]>) -> Finished {
    finish(Command::new(BINARY).args(args), input)
}

fn finish(command: &mut Command, input: impl AsRef<[u8]>) -> Finished {
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // A command that refuses its arguments does not read its input.
    _ = child.stdin.take().unwrap().write_all(input.as_ref());
    let output = child.wait_with_output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Finished { code: output.status.code().unwrap_or_else(|| panic!("killed: {err}")), out, err }
}

#[derive(Debug)]
pub struct Outcome {
    pub status: String,
    pub answers: Vec<Answer>,
    pub output: String,
    pub message: String,
}

#[derive(Debug)]
pub struct Answer {
    pub bindings: BTreeMap<String, String>,
    pub store: Vec<String>,
}

pub fn text(json: &Value) -> String {
    json.as_str().unwrap_or_default().into()
}

pub fn items(json: &Value) -> &[Value] {
    json.as_array().map_or(&[], Vec::as_slice)
}

/// Runs a goal on a bundled program.
pub fn run(program: &str, goal: &str) -> Outcome {
    let json = chr(&["run", program, "-g", goal, "--json", "--limit", "1000"], "").json();
    let answer = |answer: &Value| Answer {
        bindings: answer["bindings"]
            .as_object()
            .unwrap()
            .iter()
            .map(|(name, value)| (name.clone(), text(value)))
            .collect(),
        store: items(&answer["store"]).iter().map(text).collect(),
    };
    let answers = items(&json["answers"]).iter().map(answer).collect();
    Outcome {
        status: text(&json["status"]),
        answers,
        output: text(&json["output"]),
        message: text(&json["error"]["message"]),
    }
}

/// An answer's bindings and sorted store, with every unnamed variable as `_`.
pub fn essence(answer: &Value) -> (BTreeMap<String, String>, Vec<String>) {
    let blank = |term: &Value| {
        let term = text(term);
        let words =
            term.split_inclusive(|c: char| !c.is_alphanumeric() && c != '_').map(|word| match word.as_bytes() {
                [b'_', b'A'..=b'Z', ..] => {
                    "_".to_string() + word.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_')
                }
                _ => word.into(),
            });
        words.collect::<String>()
    };
    let mut store: Vec<String> = items(&answer["store"]).iter().map(blank).collect();
    store.sort();
    (
        answer["bindings"]
            .as_object()
            .into_iter()
            .flatten()
            .map(|(name, value)| (name.clone(), blank(value)))
            .collect(),
        store,
    )
}

/// A temporary folder with some files, for commands to run in.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        for (name, text) in files {
            folder.save(name, text);
        }
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn save(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn chr(&self, args: &[&str]) -> Finished {
        finish(Command::new(BINARY).current_dir(self.0.path()).args(args), "")
    }

    /// Runs a goal on `main.pl`.
    pub fn run(&self, goal: &str, flags: &[&str]) -> Finished {
        self.chr(&[&["run", "main.pl", "-g", goal], flags].concat())
    }
}

//! Running a script with `dash` on a tree in a temporary folder.
//!
//! Only scripts that the tests have made come here. They use relative paths that stay below the working directory.

use serde_json::Value;
use std::collections::BTreeMap;
use std::fs;
use std::os::unix::{fs::FileTypeExt, net::UnixListener};
use std::path::Path;
use std::process::{Command, Stdio};

/// The working directory, as the checker knows it. The temporary folder stands for `/`.
pub const DIRECTORY: &str = "/w";

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Tree {
    Dir(BTreeMap<String, Tree>),
    Leaf(&'static str),
}

impl Tree {
    pub fn dir<'n>(entries: impl IntoIterator<Item = (&'n str, Tree)>) -> Tree {
        Tree::Dir(entries.into_iter().map(|(name, tree)| (name.into(), tree)).collect())
    }

    /// The working directory in a finding's starting tree.
    pub fn of_finding(finding: &Value) -> Tree {
        fn read(nodes: &Value, position: &Value) -> Tree {
            let node = &nodes[position.as_u64().unwrap() as usize];
            match node["features"].as_object() {
                Some(entries) => Tree::dir(entries.iter().map(|(name, child)| (name.as_str(), read(nodes, child)))),
                None => Tree::Leaf(["reg", "sock", "symlink"].into_iter().find(|kind| node["kind"] == *kind).unwrap()),
            }
        }
        let model = &finding["before"];
        read(&model["nodes"], &model["roots"]["before"]).at(&DIRECTORY[1..]).unwrap().clone()
    }

    pub fn at(&self, path: &str) -> Option<&Tree> {
        path.split('/').try_fold(self, |tree, name| match tree {
            Tree::Dir(entries) => entries.get(name),
            Tree::Leaf(_) => None,
        })
    }

    /// A formula which says that the working directory below `root` is exactly this tree.
    pub fn formula(&self, root: &str) -> String {
        let mut variables = vec!["v0".to_string()];
        let literals = self.literals("v0", &mut variables);
        format!("exists {}. {root}[{}]v0 & {literals}", variables.join(" "), &DIRECTORY[1..])
    }

    fn literals(&self, variable: &str, variables: &mut Vec<String>) -> String {
        let entries = match self {
            Tree::Leaf(kind) => return format!("{kind}({variable})"),
            Tree::Dir(entries) => entries,
        };
        let names: Vec<String> = entries.keys().map(|name| format!("{name:?}")).collect();
        let mut literals = format!("{variable}[{{{}}}]", names.join(","));
        for (name, entry) in entries {
            let child = format!("v{}", variables.len());
            variables.push(child.clone());
            literals += &format!(" & {variable}[{name:?}]{child} & {}", entry.literals(&child, variables));
        }
        literals
    }

    fn build(&self, path: &Path) {
        match self {
            Tree::Dir(entries) => {
                fs::create_dir(path).unwrap();
                entries.iter().for_each(|(name, entry)| entry.build(&path.join(name)));
            }
            Tree::Leaf("sock") => _ = UnixListener::bind(path).unwrap(),
            Tree::Leaf("symlink") => std::os::unix::fs::symlink("missing/target", path).unwrap(),
            Tree::Leaf(_) => fs::write(path, "").unwrap(),
        }
    }

    fn read(path: &Path) -> Tree {
        match fs::symlink_metadata(path).unwrap().file_type() {
            kind if kind.is_dir() => {
                let entries = fs::read_dir(path).unwrap().map(Result::unwrap);
                let named = entries.map(|entry| (entry.file_name().into_string().unwrap(), Tree::read(&entry.path())));
                Tree::Dir(named.collect())
            }
            kind if kind.is_symlink() => Tree::Leaf("symlink"),
            kind if kind.is_socket() => Tree::Leaf("sock"),
            _ => Tree::Leaf("reg"),
        }
    }
}

/// A folder in which a script can be run, and run again.
pub struct Sandbox(tempfile::TempDir);

pub struct Outcome {
    pub has_succeeded: bool,
    pub tree: Tree,
}

impl Sandbox {
    pub fn new(tree: &Tree) -> Sandbox {
        let folder = tempfile::tempdir().unwrap();
        tree.build(&folder.path().join(&DIRECTORY[1..]));
        Sandbox(folder)
    }

    pub fn run(&self, script: &str, arguments: &[&str]) -> Outcome {
        let directory = self.0.path().join(&DIRECTORY[1..]);
        let mut command = Command::new("/bin/dash");
        command.args(["-c", script, "script"]).args(arguments).current_dir(&directory);
        command.env_clear().env("PATH", "/usr/bin:/bin");
        let status = command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).status().unwrap();
        Outcome { has_succeeded: status.success(), tree: Tree::read(&directory) }
    }
}

//! Lists the rule files and the playground's assets, so that they can be embedded.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    embed("rules", &["chr", "pl"], "bundle.rs")?;
    embed("src/playground/assets", &["html", "css", "js", "svg"], "assets.rs")
}

/// Writes a Rust expression for the `(path, text)` of each file under `folder` that has one of the `extensions`.
fn embed(folder: &str, extensions: &[&str], output: &str) -> io::Result<()> {
    println!("cargo::rerun-if-changed={folder}");
    let (root, mut files) = (env::current_dir()?.join(folder), Vec::new());
    collect(&root, &mut files)?;
    files.retain(|path| extensions.iter().any(|extension| path.extension() == Some(extension.as_ref())));
    files.sort();
    let entry = |path: &PathBuf| {
        let name = path.strip_prefix(&root).unwrap_or(path).to_string_lossy().replace('\\', "/");
        format!("({name:?}, include_str!({path:?})),\n")
    };
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?);
    fs::write(out.join(output), format!("&[\n{}]", files.iter().map(entry).collect::<String>()))
}

fn collect(folder: &Path, files: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() { collect(&path, files)? } else { files.push(path) }
    }
    Ok(())
}

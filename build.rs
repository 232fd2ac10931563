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

    let mut entries = String::new();
    for path in files.iter().filter(|path| !is_part(path)) {
        let name = path.strip_prefix(&root).unwrap_or(path).to_string_lossy().replace('\\', "/");
        entries += &format!("({name:?}, {:?}),\n", with_parts(path)?);
    }
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?);
    fs::write(out.join(output), format!("&[\n{entries}]"))
}

fn collect(folder: &Path, files: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() { collect(&path, files)? } else { files.push(path) }
    }
    Ok(())
}

/// The parts of the program `name.chr` are in the folder `name`.
fn is_part(path: &Path) -> bool {
    path.parent().is_some_and(|folder| folder.with_extension("chr").is_file())
}

/// A file's text with each part in the place of its `:- include(name/part).`, so that a copy of it stands alone.
fn with_parts(path: &Path) -> io::Result<String> {
    let mut text = String::new();
    for line in fs::read_to_string(path)?.split_inclusive('\n') {
        let included = line.trim_end().strip_prefix(":- include(").and_then(|rest| rest.strip_suffix(")."));
        match included.map(|name| path.with_file_name(format!("{name}.chr"))).filter(|part| is_part(part)) {
            Some(part) => text += &format!("\n{}\n", fs::read_to_string(part)?),
            None => text += line,
        }
    }
    Ok(text)
}

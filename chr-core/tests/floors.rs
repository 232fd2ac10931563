//! The modules import one way. `lib.rs` lists them from the top floor down, with a blank line between floors.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

fn files_under(path: &Path) -> Vec<PathBuf> {
    match std::fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| files_under(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.into()],
    }
}

/// The first name of each path that starts at the crate's root, also inside braces.
fn imports(code: &str) -> Vec<&str> {
    let first_name = |path| str::split(str::trim(path), |c: char| !c.is_alphanumeric() && c != '_').next().unwrap();
    let paths =
        code.lines().filter(|line| !line.trim().starts_with("//")).flat_map(|line| line.split("crate::").skip(1));
    paths
        .flat_map(|path| path.strip_prefix('{').map_or(vec![path], |group| group.split(',').collect()))
        .map(first_name)
        .collect()
}

#[test]
fn each_module_imports_only_from_the_floors_below_it() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let listing = std::fs::read_to_string(root.join("lib.rs")).unwrap();
    let mut depths = HashMap::new();
    for (depth, floor) in listing.split("\n\n").enumerate() {
        depths.extend(floor.lines().filter_map(|line| Some((line.strip_prefix("mod ")?.strip_suffix(';')?, depth))));
    }

    let mut checked = 0;
    for file in files_under(&root).into_iter().filter(|file| !file.ends_with("lib.rs")) {
        let parts: Vec<_> = file.strip_prefix(&root).unwrap().iter().map(|part| part.to_str().unwrap()).collect();
        let (module, code) = (parts[0].trim_end_matches(".rs"), std::fs::read_to_string(&file).unwrap());
        assert!(!code.contains("super::super"), "{} leaves its module by `super`", file.display());
        for import in imports(&code).into_iter().filter(|import| *import != module) {
            // What is not a module is a name that `lib.rs` re-exports, and that could come from any floor.
            assert!(
                depths.get(import).is_some_and(|depth| *depth > depths[module]),
                "{} imports {import}",
                file.display()
            );
            checked += 1;
        }
    }
    assert!(checked > 100);
}

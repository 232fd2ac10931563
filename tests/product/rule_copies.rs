//! Copies of the feature-tree solvers, passed with `--rules`. Those in `tests/cases/released` must not be edited.

use crate::support::{Finished, chr, text};

const FILES: &str = include_str!("../cases/files.txt");
const RECORDS: &str = include_str!("../cases/records.txt");

fn with_rules(rules: &str, args: &[&str], input: &str) -> Finished {
    let copy = tempfile::Builder::new().suffix(".chr").tempfile().unwrap();
    std::fs::write(&copy, rules).unwrap();
    chr(&[&["ft"], args, &["--rules", copy.path().to_str().unwrap()]].concat(), input)
}

/// Asserts the verdict of each case that `is_wanted`.
fn assert_verdicts(theory: &str, rules: &str, cases: &str, is_wanted: fn(&str) -> bool) {
    let cases = cases.lines().skip(1).filter_map(|line| line.split_once(' '));
    let (verdicts, problems): (Vec<&str>, Vec<&str>) = cases.filter(|(_, problem)| is_wanted(problem)).unzip();

    let args = ["solve", "-", "--theory", theory, "--lines", "--json", "--model", "--explain"];
    let solved = with_rules(rules, &args, &problems.join("\n"));
    let verdict = |line| text(&serde_json::from_str::<serde_json::Value>(line).unwrap()["verdict"]);
    assert_eq!(solved.out.lines().map(verdict).collect::<Vec<_>>(), verdicts);
}

#[test]
fn what_list_prints_stands_alone() {
    let files = chr(&["list", "ft/files"], "").out;
    assert_verdicts("files", &files, FILES, |_| true);
    assert_verdicts("files", &files, include_str!("../cases/quantified.txt"), |_| true);
    assert_verdicts("records", &chr(&["list", "ft/records"], "").out, RECORDS, |_| true);
}

#[test]
fn the_released_records_still_work() {
    assert_verdicts("records", include_str!("../cases/released/records.chr"), RECORDS, |_| true);
}

#[test]
fn the_released_files_still_work_and_refuse_the_quantifiers_that_they_cannot_decide() {
    let rules = include_str!("../cases/released/files.chr");
    assert_verdicts("files", rules, FILES, |problem| !problem.contains("!(exists"));
    assert_eq!(with_rules(rules, &["simplify", "-"], "exists y. x ~{f} y & y ~{g} z").out, "x ~{f,g} z\n");

    let refused = with_rules(rules, &["solve", "-"], "forall y. x[f]y");
    assert!(refused.code == 2 && refused.err.contains("`chr list ft/files` prints one that does"), "{}", refused.err);
}

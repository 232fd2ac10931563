//! The corners of the shell, which random scripts seldom reach.

use crate::asking::{Forecast, forecast};
use crate::real_shell::Tree;

/// One script a line, in which `\n` is a line end. Each shows what it has done by the files that it makes.
const SCRIPTS: &str = include_str!("corners.txt");

#[test]
fn are_as_in_dash() {
    let scripts = SCRIPTS.lines().map(|line| line.replace("\\n", "\n"));
    let forecasts = scripts.map(|script| (forecast(&script, &Tree::dir([])), script));
    let missed: Vec<_> = forecasts.filter(|(forecast, _)| *forecast != Forecast::Right).collect();
    assert!(missed.is_empty(), "{missed:#?}");
}

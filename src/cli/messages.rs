//! Errors and warnings, for people and as JSON.

use super::{Status, note, print_line};
use chr::replies::Fault;
use chr::{Diagnostic, Error, Severity};
use serde_json::json;
use std::io::IsTerminal;

pub fn print_diagnostics(diagnostics: &[Diagnostic]) {
    let is_coloured =
        std::io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    for (position, diagnostic) in diagnostics.iter().enumerate() {
        let (text, gap) = (diagnostic.to_string(), if position == 0 { "" } else { "\n" });
        let colour = if diagnostic.severity == Severity::Error { 31 } else { 33 };
        match text.split_once(':').filter(|_| is_coloured) {
            Some((label, rest)) => note(format!("{gap}\x1b[1;{colour}m{label}\x1b[0m:{rest}")),
            None => note(format!("{gap}{text}")),
        }
    }
}

/// Prints as warnings what would otherwise be errors.
pub fn print_warnings(mut diagnostics: Vec<Diagnostic>) {
    diagnostics.iter_mut().for_each(|diagnostic| diagnostic.severity = Severity::Warning);
    print_diagnostics(&diagnostics);
}

/// Reports the error that ended a command. With `--json`, it is also printed as the value of `json_field`.
pub fn report_failure(error: &Error, json_field: Option<&str>) -> Status {
    let status = Status::of_error(error);
    print_diagnostics(error.diagnostics());
    if let Some(field) = json_field.filter(|_| !error.diagnostics().is_empty()) {
        _ = print_line(json!({ field: status.name(), "error": Fault::of(error) }));
    }
    status
}

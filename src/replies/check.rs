//! What is wrong with a program, or likely to be.

use crate::{Diagnostic, Loader, Severity};
use serde::Serialize;

const MOST_REMARKS: usize = 200;

#[derive(Clone, Debug, Serialize)]
pub struct CheckReply {
    pub diagnostics: Vec<Remark>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Remark {
    pub severity: &'static str,
    pub message: String,
    pub file: String,
    pub line: usize,
    pub column: usize,
    pub length: usize,
    pub help: Option<String>,
}

impl CheckReply {
    pub fn new(loader: Loader) -> CheckReply {
        let diagnostics = loader.load().map_or_else(|error| error.diagnostics().to_vec(), |program| program.lints());
        CheckReply { diagnostics: diagnostics.into_iter().take(MOST_REMARKS).map(Remark::from).collect() }
    }
}

impl From<Diagnostic> for Remark {
    fn from(Diagnostic { severity, message, place, help, .. }: Diagnostic) -> Remark {
        let severity = if severity == Severity::Error { "error" } else { "warning" };
        let (file, line, column, length) = place
            .map_or(("program".into(), 1, 1, 1), |place| (place.file.clone(), place.line, place.column, place.length));
        Remark { severity, message, file, line, column, length, help }
    }
}

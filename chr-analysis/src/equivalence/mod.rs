//! Whether two programs are operationally equivalent.

use crate::{Options, Report};
use chr_core::{Error, Program};

/// Compares two programs on the constraints that both have.
pub fn equivalent(_: [&Program; 2], _: &Options) -> Result<Report, Error> {
    Err(chr_parser::Diagnostic::error("programs cannot be compared").into())
}

//! The layer that answers questions. Each reply is typed, serialises to the documented JSON, and displays as the text
//! that people read. Nothing here reads or writes anything.
//!
//! The commands, the playground's routes, the WebAssembly module and the Python package are shells on it. It is not a
//! stable interface.
#![allow(missing_docs, reason = "the fields are those of the JSON, which the manual describes")]

mod answer;
mod check;
mod playground;
mod run;
#[cfg(feature = "scripts")]
mod scripts;
mod statistics;
mod status;
mod tests;
mod trace;
mod trees;

pub use answer::{AnswerReply, answer_text};
pub use check::{CheckReply, Remark};
pub use chr_analysis::{Picture, Report};
pub use playground::{Start, drawn, respond};
pub use run::{RunReply, run_directives};
pub use statistics::StatisticsReply;
pub use status::{Fault, Status};
pub use tests::{TestReply, TestsReply};
pub use trace::TraceReply;
pub use trees::{TreeQuestion, TreeReply, model_picture};

/// Pairs as a JSON object, in their order.
fn as_object<S: serde::Serializer, V: serde::Serialize>(
    pairs: &[(String, V)],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().map(|(name, value)| (name, value)))
}

/// A reply as JSON text.
pub fn to_json(reply: &impl serde::Serialize) -> String {
    serde_json::to_string(reply).expect("every key of a reply is a string")
}

//! `chr test`.

use crate::cli::{EngineFlags, Files, Outcome, print, print_json, print_warnings};
use chr::replies::TestsReply;

/// Run the plunit tests in some files, each on an empty store
#[derive(clap::Args)]
#[command(after_help = "Example:\n  chr test answer.chr marking.plt --timeout 5")]
pub struct Test {
    #[command(flatten)]
    files: Files,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    engine: EngineFlags,
}

impl Test {
    pub fn run(self) -> Outcome {
        let program = self.files.load_with(self.engine.loader().for_tests())?;
        let mut engine = self.engine.engine(&program)?;
        engine.capture_output();
        match engine.run_directives() {
            // Or a file could pass its tests by calling `halt` before they run.
            Err(chr::Error::Halted(_)) => {
                return Err(chr::Diagnostic::error("a directive calls halt, so the tests cannot run").into());
            }
            complaints => print_warnings(complaints?),
        }

        let reply = TestsReply::new(&program, &mut engine)?;
        if self.json { print_json(&reply) } else { print(&reply) }?;
        Ok(reply.status)
    }
}

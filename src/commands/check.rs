//! `chr check`.

use crate::cli::{Files, Outcome, print, print_diagnostics};
use chr_core::Outline;

/// Report errors and likely mistakes, without running anything
#[derive(clap::Args)]
#[command(after_help = "Example:\n  chr check course/leq --plan")]
pub struct Check {
    #[command(flatten)]
    files: Files,
    /// Show each rule's join order, and each constraint's indexes
    #[arg(long)]
    plan: bool,
    /// Show the blocks of instructions that each procedure compiles to
    #[arg(long)]
    ir: bool,
    /// Name the rules that can be deleted
    #[arg(long)]
    redundant: bool,
    /// Exit with 1 if there is a warning
    #[arg(long)]
    deny_warnings: bool,
}

impl Check {
    pub fn run(self) -> Outcome {
        let program = self.files.loader()?.load()?;
        let mut lints = program.lints();
        let redundancy =
            self.redundant.then(|| chr_analysis::redundant_rules(&program, &Default::default())).transpose()?;
        lints.extend(redundancy.iter().flat_map(|found| found.warnings.clone()));
        print_diagnostics(&lints);
        for note in redundancy.iter().flat_map(|found| &found.notes) {
            print(format!("note: {note}\n"))?;
        }

        if self.plan {
            print(Outline(&program).describe_plan())?;
        }
        if self.ir {
            print(Outline(&program).describe_ir())?;
        }
        Ok((lints.is_empty() || !self.deny_warnings).into())
    }
}

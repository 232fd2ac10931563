//! `chr explore`.

use crate::cli::{AnalysisFlags, Outcome, print, print_report};
use chr_analysis::{Exploration, Options};
use std::num::NonZeroUsize;

/// Follow every possible derivation of a goal
#[derive(clap::Args)]
#[command(after_help = "Example:\n  chr explore course/min -g 'min(3), min(1), min(2)'")]
pub struct Explore {
    #[command(flatten)]
    pub flags: AnalysisFlags,
    /// The goal
    #[arg(short, long, allow_hyphen_values = true)]
    goal: String,
    /// Give up with `unknown` at this many states
    #[arg(long, value_name = "N", default_value = "10000")]
    max_states: NonZeroUsize,
    /// Let a propagation rule fire on the same constraints again
    #[arg(long)]
    no_history: bool,
    /// Print the graph of states in Graphviz's language
    #[arg(long, conflicts_with = "svg")]
    dot: bool,
    /// Print the graph of states as an image
    #[arg(long)]
    svg: bool,
}

impl Explore {
    pub fn run(self) -> Outcome {
        let program = self.flags.files.load()?;
        let options =
            Options { max_states: self.max_states.get(), has_history: !self.no_history, ..self.flags.options() };
        let Exploration { mut report, picture } =
            chr_analysis::explore(&program, &program.parse(&self.goal)?, &options)?;
        match self.dot.then(|| ("dot", picture.to_dot())).or(self.svg.then(|| ("svg", picture.to_svg()))) {
            Some((format, drawing)) if self.flags.json => report.json[format] = drawing.into(),
            Some((_, drawing)) => return print(drawing).map(|()| report.conclusion.into()),
            None => {}
        }
        print_report(&report, self.flags.json)
    }
}

//! `--facts`: constraints to post before the goal, from tables and from files of terms.

mod cells;
mod table;

use super::{print_diagnostics, read_source};
use chr::{Diagnostic, Engine, Error, Program, Source, Term};
use chr_core::Outline;
use chr_parser::{Reader, Span, Syntax};
use std::path::{Path, PathBuf};
use table::Table;

#[derive(clap::Args)]
pub struct FactFlags {
    /// First post the rows of a CSV or TSV file as constraints named after it, or the terms of a Prolog file
    #[arg(long, value_name = "[NAME=]FILE")]
    facts: Vec<String>,
    /// The first row of each table is a header
    #[arg(long, requires = "facts", conflicts_with = "no_header")]
    header: bool,
    /// The first row of each table is data
    #[arg(long, requires = "facts")]
    no_header: bool,
}

impl FactFlags {
    pub fn are_given(&self) -> bool {
        !self.facts.is_empty()
    }

    /// Posts them all, and tells whether they hold. One that fails is reported.
    pub fn post(&self, program: &Program, engine: &mut Engine) -> Result<bool, Error> {
        for argument in &self.facts {
            let (name, path) = match argument.split_once('=').filter(|_| !Path::new(argument).exists()) {
                Some((name, path)) => (Some(name), PathBuf::from(path)),
                None => (None, PathBuf::from(argument)),
            };
            let source = read_source(&path)?;
            let ending = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();

            let holds = if matches!(&*ending, "pl" | "pro" | "prolog" | "chr") {
                post_terms(program, engine, &source, name)?
            } else {
                let stem = path.file_stem().unwrap_or_default().to_string_lossy();
                self.post_rows(program, engine, &source, name.unwrap_or(&stem))?
            };
            if !holds {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn post_rows(&self, program: &Program, engine: &mut Engine, source: &Source, name: &str) -> Result<bool, Error> {
        let table = Table::new(source, (self.header || self.no_header).then_some(self.header))?;
        print_diagnostics(table.notes());

        // Windows and spreadsheets like to capitalise the names of files.
        let is_known = |name: &str| Outline(program).callable_names().iter().any(|known| known == name);
        let name: chr_parser::Name = if is_known(name) { name.into() } else { name.to_lowercase().into() };
        for row in table.rows() {
            let (cells, span) = row?;
            if !post_one(engine, &Term::compound(name.clone(), cells), source, span)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

fn post_terms(program: &Program, engine: &mut Engine, source: &Source, name: Option<&str>) -> Result<bool, Error> {
    let mut reader = Reader::new(source.text(), 0, 0);
    while let Some(term) = reader.next_term(Outline(program).operators()) {
        let term = term.map_err(|error| error.in_source(source))?;
        if matches!(term.name(), Some(":-" | "?-" | "-->" | "<=>" | "==>" | "@")) {
            let error = Diagnostic::error("a file of facts holds no rules, clauses or directives")
                .at(source.place(term.span()));
            return Err(error.with_help("give it as a part of the program, without `--facts`").into());
        }

        let mut own = std::collections::HashMap::new();
        let fact = term
            .rewrite(&mut |part| Some(own.entry(part.as_var()?.to_string()).or_insert_with(|| Term::var("_")).clone()));
        let fact = name.map_or(fact.clone(), |name| Term::compound(name, [fact]));
        if !post_one(engine, &fact, source, term.span())? {
            return Ok(false);
        }
    }
    Ok(true)
}

fn post_one(engine: &mut Engine, fact: &Term, source: &Source, span: Span) -> Result<bool, Error> {
    match engine.post(fact) {
        Ok(true) => return Ok(true),
        Ok(false) => print_diagnostics(&[Diagnostic::warning(format!("posting {fact} fails")).at(source.place(span))]),
        Err(Error::Exception { diagnostic, .. }) if diagnostic.place.is_none() => {
            let help =
                diagnostic.help.clone().unwrap_or("`--facts NAME=FILE` gives the constraint another name".into());
            return Err(diagnostic.at(source.place(span)).with_help(help).into());
        }
        Err(mut error) => {
            if let Error::Exception { diagnostic, .. } | Error::Limit { diagnostic, .. } = &mut error {
                diagnostic.notes.push(format!(
                    "this was while posting line {} of {}",
                    source.line(span),
                    source.name()
                ));
            }
            return Err(error);
        }
    }
    Ok(false)
}

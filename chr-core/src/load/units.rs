//! Blocks of unit tests, in the style of plunit.
//!
//! A block is a module that sees the one around it. Its tests become clauses of `'test body'/2`, and each is listed in
//! `user:'$unit_test'/5`, where the library's runner finds it.

use super::files::File;
use super::{Key, Loading, ModuleId};
use chr_parser::{Clause, Syntax, SyntaxError, Term};

pub struct OpenUnit {
    name: Term,
    options: Term,
    outer: ModuleId,
}

impl Loading<'_> {
    pub(super) fn begin_tests(&mut self, name: &Term, options: Option<&Term>, file: &mut File) {
        if file.tests.is_some() {
            return self
                .error(SyntaxError::new("the block of tests before this one has no `:- end_tests`", name.span()));
        }
        // A file of tests sees into the module that was loaded first, which is the one under test.
        let parent = if file.module == ModuleId::USER { self.program.main } else { file.module };
        let module = self.module_for(&format!("tests {}", self.program.modules.len()));
        self.program.parents.insert(module, parent);

        let options = options.cloned().unwrap_or_else(|| Term::list([]));
        file.tests = Some(OpenUnit { name: name.clone(), options, outer: std::mem::replace(&mut file.module, module) });
    }

    pub(super) fn end_tests(&mut self, directive: &Term, file: &mut File) {
        match file.tests.take() {
            Some(unit) => file.module = unit.outer,
            None => self.error(SyntaxError::new("there is no `:- begin_tests` before this", directive.span())),
        }
    }

    /// The clause to add for one that was written, which is another if it is a test.
    pub(super) fn note_test(&mut self, clause: Clause, file: &File) -> Clause {
        let (Some(unit), Some(("test", [name, options @ ..]))) = (&file.tests, clause.head.parts()) else {
            return clause;
        };
        let options = match options {
            [] => Term::list([]),
            [options] => options.clone(),
            _ => return clause,
        };
        let number = Term::from(self.program.tests.len() as i64);
        self.program.tests.push((unit.name.clone(), name.clone()));

        let label = Term::compound(":", [unit.name.clone(), name.clone()]);
        let entry =
            [number.clone(), label, self.program.module_term(file.module), unit.options.clone(), options.clone()];
        let entry =
            Term::compound("$unit_test", entry).rewrite(&mut |part| Some(Term::var(format!("_{}", part.as_var()?))));
        self.make_dynamic(Key { module: ModuleId::USER, name: "$unit_test".into(), arity: 5 });
        self.add_clause(Clause { head: entry, body: Term::atom("true") }, ModuleId::USER);
        Clause { head: Term::compound("test body", [number, options]).at(clause.head.span()), body: clause.body }
    }
}

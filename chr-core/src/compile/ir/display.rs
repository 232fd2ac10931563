//! A graph as text, for `chr check --ir`.

use super::{Case, Graph, IndexId, Label, Operand, Out, Part, Probe, ProcedureId, Reg, Saved, Slot};
use crate::load::{ConstraintId, Definitions, Key, RuleId};
use crate::number::{Binary, Unary};
use crate::signatures::BuiltinId;
use crate::syntax::{Accepted, TypeTest};
use crate::term::{Atoms, Exporter, Heap, Tag, Word};
use chr_parser::{Style, Term};

/// What the numbers in instructions stand for.
pub struct Names<'n> {
    pub program: &'n Definitions,
    pub procedures: Vec<&'n Key>,
    pub atoms: &'n Atoms,
    pub statics: &'n Heap,
}

impl Graph {
    pub fn describe(&self, names: &Names) -> String {
        let mut text = String::new();
        for &label in &self.order {
            let block = self.block(label);
            let live: Vec<String> = block.live.iter().map(|register| register.show(names)).collect();
            text += &format!("  {}({}):\n", label.show(names), live.join(", "));

            for line in &block.lines {
                let (name, fields) = line.instruction.parts(names);
                let fields = fields.into_iter().filter_map(|(field, text)| describe_field(field, text));
                text += &format!("    {name}{}\n", fields.map(|field| format!(" {field}")).collect::<String>());
            }
        }
        text
    }
}

/// Flags, labels and the like say which field they are.
fn describe_field(field: &str, text: String) -> Option<String> {
    match (field, text.as_str()) {
        ("same", _) => Some(format!("same={text}")),
        (_, "" | "false" | "[]") => None,
        (_, "true") => Some(field.into()),
        ("otherwise" | "resume" | "unbound" | "link" | "flag" | "queue" | "index" | "via", _) => {
            Some(format!("{field} {text}"))
        }
        _ => Some(text),
    }
}

pub trait Show {
    fn show(&self, names: &Names) -> String;
}

macro_rules! show {
    ($($kind:ty: |$field:ident, $names:pat_param| $text:expr;)*) => {
        $(impl Show for $kind {
            fn show(&self, $names: &Names) -> String {
                let $field = self;
                $text
            }
        })*
    };
}

show! {
    bool: |flag, _| flag.to_string();
    u8: |number, _| number.to_string();
    u32: |number, _| number.to_string();
    Reg: |register, _| format!("r{}", register.0);
    Label: |label, _| format!("b{}", label.0);
    IndexId: |index, _| index.0.to_string();
    Out: |out, names| format!("-> {}", out.0.show(names));
    Part: |part, names| format!("{} -> {}", part.offset, part.into.show(names));
    Case: |case, names| format!("{}: {}", case.top.show(names), case.to.show(names));
    Saved: |saved, names| saved.0.show(names);
    Operand: |operand, names| operand.register().map_or_else(|| operand.word().show(names), |at| at.show(names));
    Option<Reg>: |register, names| register.map(|register| register.show(names)).unwrap_or_default();
    Option<Out>: |out, names| out.map(|out| out.show(names)).unwrap_or_default();
    Slot: |slot, names| match slot {
        Slot::New(into) => Out(*into).show(names),
        Slot::Known(value) => value.show(names),
    };
    Word: |word, names| if word.is(Tag::Header) {
        format!("{}/{}", Term::atom(names.atoms.name(word.name()).clone()), word.arity())
    } else {
        Box::new(Exporter::new(names.statics, names.atoms, 1 << 16).export(*word)).show(names)
    };
    Box<Term>: |term, names| names.program.operators.show(term, Style::GOAL).brief();
    ProcedureId: |procedure, names| names.procedures[procedure.0 as usize].to_string();
    ConstraintId: |constraint, names| names.program.constraint(*constraint).key.to_string();
    RuleId: |rule, names| names.program.rule_name(*rule);
    BuiltinId: |builtin, names| {
        names.program.builtins.indicator(*builtin).map(|(name, arity)| format!("{name}/{arity}")).unwrap_or_default()
    };
    Accepted: |accepted, _| accepted.name().into();
    Binary: |function, _| format!("{function:?}").to_lowercase();
    Unary: |function, _| format!("{function:?}").to_lowercase();
    TypeTest: |test, _| format!("{test:?}").to_lowercase();
    Box<Probe>: |probe, _| format!("{probe:?}");
}

impl<S: Show> Show for Box<[S]> {
    fn show(&self, names: &Names) -> String {
        let items: Vec<String> = self.iter().map(|item| item.show(names)).collect();
        format!("[{}]", items.join(", "))
    }
}

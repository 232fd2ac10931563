//! The operator table.

use crate::{Name, Syntax, SyntaxError, Term};
use hashbrown::HashMap;
use std::sync::{Arc, LazyLock};

/// Where an operator stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fixity {
    /// Before its operand.
    Prefix,
    /// Between its operands.
    Infix,
    /// After its operand.
    Postfix,
}

/// One use of a name as an operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operator {
    /// From 1, which binds tightest, to 1200.
    pub priority: u16,
    /// `xfy`, `fx` and so on.
    pub specifier: &'static str,
}

impl Operator {
    /// The highest priority that the left operand may have.
    pub(crate) fn left(self) -> u16 {
        self.priority - u16::from(self.specifier.starts_with('x'))
    }

    /// The highest priority that the right operand may have.
    pub(crate) fn right(self) -> u16 {
        self.priority - u16::from(self.specifier.ends_with('x'))
    }

    fn fixity(self) -> Fixity {
        match self.specifier {
            "fx" | "fy" => Fixity::Prefix,
            "xf" | "yf" => Fixity::Postfix,
            _ => Fixity::Infix,
        }
    }
}

/// SWI-Prolog's operators, once its CHR library is loaded.
const STANDARD: &[(u16, &str, &str)] = &[
    (1200, "xfx", ":- --> => @"),
    (1200, "fx", ":- ?-"),
    (1190, "xfx", "pragma"),
    (1180, "xfx", "<=> ==>"),
    (1150, "fx", "? chr_constraint chr_declaration chr_preprocessor chr_type constraints handler rules"),
    (1150, "fx", "discontiguous dynamic initialization meta_predicate module_transparent multifile public table"),
    (1150, "fx", "thread_initialization thread_local volatile"),
    (1130, "xfx", "--->"),
    (1105, "xfy", "|"),
    (1100, "xfy", ";"),
    (1100, "xfx", "\\"),
    (1050, "xfy", "-> *->"),
    (1000, "xfy", ","),
    (900, "fy", "\\+"),
    (800, "xfx", ":="),
    (700, "xfx", ":< < = =.. =:= =< == =@= =\\= > >:< >= @< @=< @> @>= \\= \\== \\=@= as is"),
    (600, "xfy", ":"),
    (500, "yfx", "# + - /\\ \\/"),
    (400, "yfx", "* / // << >> div mod rdiv rem xor"),
    (200, "xfx", "**"),
    (200, "xfy", "^"),
    (200, "fy", "+ - \\"),
    (1, "fx", "$"),
];

/// The operators in force. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Operators {
    by_name: Arc<HashMap<Name, [Option<Operator>; 3]>>,
}

impl Operators {
    /// The table that every program starts with.
    pub fn standard() -> &'static Operators {
        static TABLE: LazyLock<Operators> = LazyLock::new(|| {
            let mut table = Operators { by_name: Arc::default() };
            for &(priority, specifier, names) in STANDARD {
                names.split(' ').for_each(|name| table.set(name, Operator { priority, specifier }));
            }
            table
        });
        &TABLE
    }

    /// The operator called `name` in the given position.
    pub fn get(&self, name: &str, fixity: Fixity) -> Option<Operator> {
        self.by_name.get(name)?[fixity as usize]
    }

    /// Whether `name` is an operator in any position.
    pub fn is_operator(&self, name: &str) -> bool {
        self.by_name.get(name).is_some_and(|uses| uses.iter().any(Option::is_some))
    }

    /// About how much memory the table takes.
    pub fn bytes(&self) -> usize {
        self.by_name.len() * 128
    }

    /// Every operator, sorted by name.
    pub fn all(&self) -> Vec<(&str, Operator)> {
        let uses = self.by_name.iter().flat_map(|(name, uses)| uses.iter().flatten().map(move |op| (&**name, *op)));
        let mut all: Vec<_> = uses.collect();
        all.sort_by_key(|&(name, op)| (name, op.specifier));
        all
    }

    /// Carries out `op(Priority, Specifier, Names)`.
    pub fn declare(&mut self, priority: &Term, specifier: &Term, names: &Term) -> Result<(), SyntaxError> {
        let Some(priority @ 0..=1200) = priority.as_int() else {
            return Err(SyntaxError::new("an operator's priority is an integer from 0 to 1200", priority.span()));
        };
        let specifiers = ["xfx", "xfy", "yfx", "fx", "fy", "xf", "yf"];
        let Some(specifier) = specifiers.into_iter().find(|&known| specifier.as_atom() == Some(known)) else {
            let message = format!("an operator's type is one of {}", specifiers.join(", "));
            return Err(SyntaxError::new(message, specifier.span()));
        };
        for name in names.as_list().unwrap_or_else(|| vec![names]) {
            match name.operands(":").last().and_then(|name| name.as_atom()) {
                Some(",") => return Err(SyntaxError::new("the operator `,` cannot be redefined", name.span())),
                Some(name) => self.set(name, Operator { priority: priority as u16, specifier }),
                None => return Err(SyntaxError::new("an operator's name is an atom", name.span())),
            }
        }
        Ok(())
    }

    fn set(&mut self, name: &str, operator: Operator) {
        let uses = Arc::make_mut(&mut self.by_name).entry(name.into()).or_default();
        uses[operator.fixity() as usize] = (operator.priority > 0).then_some(operator);
    }
}

//! Heads and pragmas that do not do what they seem to.

use super::Linter;
use crate::load::LoadedRule;
use chr_parser::{Head, Syntax, Term};

/// SWI-Prolog knows these too.
const OTHER_PRAGMAS: [&str; 4] = ["mpassive", "line_number", "source_location", "no_history"];

impl Linter<'_> {
    pub(super) fn pragmas(&mut self) {
        for pragma in self.program.rules.iter().flat_map(|loaded| &loaded.rule.other_pragmas) {
            let (message, help) = match pragma.name().unwrap_or_default() {
                "passive" => {
                    (format!("`{pragma}` names no head, and is ignored"), Some("label a head, as in `a(X) # Id`"))
                }
                "priority" => (
                    "priorities are not supported, so this one is ignored".into(),
                    Some("rules are tried in the order of the text"),
                ),
                name if OTHER_PRAGMAS.contains(&name) => {
                    (format!("the pragma `{pragma}` is not supported, and is ignored"), None)
                }
                name => {
                    let is_near = strsim::damerau_levenshtein(&name[..name.floor_char_boundary(20)], "passive") <= 2;
                    (
                        format!("the pragma `{pragma}` is unknown, and ignored"),
                        is_near.then_some("did you mean passive?"),
                    )
                }
            };
            self.warn(pragma.span(), message, help.map(String::from));
            if help == Some("did you mean passive?") {
                self.offer(pragma.name().unwrap_or_default(), "passive");
            }
        }
    }

    pub(super) fn heads(&mut self) {
        for loaded in &self.program.rules {
            if loaded.rule.heads.iter().all(|head| head.passive) {
                self.warn(loaded.rule.span, "every head is passive, so this rule can never fire".into(), None);
            }
            loaded.rule.heads.iter().enumerate().for_each(|(position, head)| self.head(loaded, position, head));
        }
    }

    fn head(&mut self, loaded: &LoadedRule, position: usize, Head { term, .. }: &Head) {
        let is_compound = |term: &Term| term.name().is_some();
        let help = match term.parts() {
            _ if self.program.constraint(loaded.constraints[position]).is_declared => return,
            Some(("not" | "\\+", [inner])) if is_compound(inner) => {
                "a head cannot ask for a constraint to be absent: put `\\+ find_chr_constraint(...)` in the guard"
            }
            Some(("/", [kept, removed])) if is_compound(kept) && is_compound(removed) => {
                "kept heads are parted from removed ones by a backslash, `\\`"
            }
            Some(("/\\", [left, right])) if is_compound(left) && is_compound(right) => "heads are joined by a comma",
            _ => return,
        };
        self.warn(term.span(), format!("this head is one constraint, called {}", term.indicator()), Some(help.into()));
    }
}

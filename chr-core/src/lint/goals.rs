//! Goals that are well formed, and yet cannot be what was meant.

use super::Linter;
use crate::load::{Key, ModuleId};
use crate::number::Binary;
use crate::syntax;
use chr_parser::{Kind, Syntax, Term};

impl Linter<'_> {
    pub(super) fn slips_in_goals(&mut self) {
        for (module, body) in self.bodies() {
            for goal in syntax::called_goals(body) {
                match goal.parts() {
                    Some(("=" | "==" | "\\=" | "\\==", [left, right])) => self.arithmetic_as_a_term(goal, left, right),
                    Some(("format", [.., template, arguments])) => {
                        self.format_arguments(module, goal, template, arguments)
                    }
                    _ => {}
                }
            }
        }
    }

    fn arithmetic_as_a_term(&mut self, goal: &Term, left: &Term, right: &Term) {
        let is_operation = |term: &Term| matches!(term.parts(), Some((name, [_, _])) if Binary::named(name).is_some());
        let is_number = |term: &Term| matches!(term.kind(), Kind::Int(_) | Kind::Float(_));
        if (is_operation(left) && is_number(right)) || (is_number(left) && is_operation(right)) {
            let name = goal.name().unwrap_or_default();
            let (outcome, meant) = if name.starts_with('=') { ("fails", "=:=") } else { ("succeeds", "=\\=") };
            self.warn(
                goal.span(),
                format!("`{name}` does not evaluate, so this always {outcome}"),
                Some(format!("compare numbers with `{meant}`")),
            );
            self.offer(name, meant);
        }
    }

    fn format_arguments(&mut self, module: ModuleId, goal: &Term, template: &Term, arguments: &Term) {
        let is_own = Key::of(module, goal).is_some_and(|key| self.program.definition(&key).is_some());
        let (Kind::Atom(text) | Kind::String(text), Some(given), false) =
            (template.kind(), arguments.as_list(), is_own)
        else {
            return;
        };
        let wanted = arguments_taken(text);
        if wanted != given.len() {
            self.warn(
                goal.span(),
                format!("the number of arguments is {}, and this format takes {wanted}", given.len()),
                None,
            );
        }
    }
}

/// How many arguments the directives of a template use.
fn arguments_taken(template: &str) -> usize {
    let (mut characters, mut count) = (template.chars(), 0);
    while characters.any(|character| character == '~') {
        let mut directive = characters.next();
        match directive {
            Some('`') => directive = characters.nth(1),
            Some('*') => {
                count += 1;
                directive = characters.next();
            }
            _ => {}
        }
        while directive.is_some_and(|character| character.is_ascii_digit() || character == ':') {
            directive = characters.next();
        }
        count += match directive {
            Some('W') => 2,
            Some('n' | 'N' | 't' | '|' | '+' | '~') | None => 0,
            _ => 1,
        };
    }
    count
}

#[cfg(test)]
mod tests {
    use super::arguments_taken;

    #[test]
    fn columns_and_newlines_take_no_argument() {
        assert_eq!(arguments_taken("~w~t~20|~`-t~10+~~~n"), 1);
        assert_eq!(arguments_taken("~*c ~2f ~W"), 5);
    }
}

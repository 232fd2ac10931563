//! The parser's commands as terms. `rules/scripts/shell.chr` lists their forms.

use crate::excerpt::{Excerpt, bash_only, place_term};
use crate::words::{self, Quoting};
use crate::{nesting, tokens};
use brush_parser::ast::{self, CommandPrefixOrSuffixItem as Item, CompoundCommand, IoFileRedirectKind as Direction};
use chr_parser::{Span, SyntaxError, Term, with_stack};

pub type Parsed = Result<Term, SyntaxError>;

/// Those whose names are otherwise fit for a function.
const SPECIAL_BUILTINS: [&str; 14] = [
    "break", "continue", "eval", "exec", "exit", "export", "local", "readonly", "return", "set", "shift", "times",
    "trap", "unset",
];

/// The list of the commands in a text.
pub fn parse(excerpt: &Excerpt) -> Parsed {
    nesting::with_room(excerpt, || {
        let program = tokens::parse(excerpt)?;
        let items = program.complete_commands.iter().flat_map(|commands| &commands.0);
        list_of(items.map(|item| Commands { excerpt }.item(item)))
    })
}

pub fn list_of(items: impl IntoIterator<Item = Parsed>) -> Parsed {
    Ok(Term::list(items.into_iter().collect::<Result<Vec<_>, _>>()?))
}

#[derive(Clone, Copy)]
struct Commands<'e> {
    excerpt: &'e Excerpt<'e>,
}

impl Commands<'_> {
    fn list(self, list: &ast::CompoundList) -> Parsed {
        with_stack(|| list_of(list.0.iter().map(|item| self.item(item))))
    }

    fn item(self, ast::CompoundListItem(chain, separator): &ast::CompoundListItem) -> Parsed {
        let mut command = self.pipeline(&chain.first)?;
        for link in &chain.additional {
            command = match link {
                ast::AndOr::And(next) => Term::compound("and", [command, self.pipeline(next)?]),
                ast::AndOr::Or(next) => Term::compound("or", [command, self.pipeline(next)?]),
            };
        }
        Ok(match separator {
            ast::SeparatorOperator::Sequence => command,
            ast::SeparatorOperator::Async => {
                Term::compound("background", [place_term(self.pipeline_span(&chain.first)), command])
            }
        })
    }

    fn pipeline(self, pipeline: &ast::Pipeline) -> Parsed {
        let span = self.pipeline_span(pipeline);
        let command = match &pipeline.seq[..] {
            [] => return Err(SyntaxError::new("syntax error: no command follows a `!`", self.lone_negation())),
            [only] => self.command(only)?,
            stages => {
                let stages = list_of(stages.iter().map(|stage| self.command(stage)))?;
                Term::compound("pipe", [place_term(span), stages])
            }
        };
        Ok(if pipeline.bang { Term::compound("not", [place_term(span), command]) } else { command })
    }

    /// The parser keeps no place for a `!`.
    fn lone_negation(self) -> Span {
        let text = self.excerpt.text;
        let is_lone = |at: &usize| text[at + 1..].trim_start_matches(' ').starts_with(['\n', ';', '&', '|', ')']);
        let offset = text.match_indices('!').map(|(at, _)| at).find(is_lone).or(text.rfind('!'));
        offset.map_or(self.excerpt.span(), |at| self.excerpt.bytes(at..at + 1))
    }

    fn command(self, command: &ast::Command) -> Parsed {
        match command {
            ast::Command::Simple(simple) => self.simple(simple),
            ast::Command::Compound(compound, redirections) => self.redirected(compound, redirections.as_ref()),
            ast::Command::Function(ast::FunctionDefinition { fname, body }) => {
                let name = self.function_name(fname)?;
                Ok(Term::compound("function", [name, self.redirected(&body.0, body.1.as_ref())?]))
            }
            ast::Command::ExtendedTest(..) => Err(bash_only("`[[`", "use `[ ... ]`", self.command_span(command))),
        }
    }

    fn name(self, name: &str, span: Span) -> Parsed {
        if !words::is_name(name) {
            let error = SyntaxError::new(format!("syntax error: `{name}` is not a name in POSIX sh"), span);
            return Err(error.with_help("use letters, digits and `_`, and do not start with a digit"));
        }
        Ok(Term::atom(name))
    }

    fn function_name(self, word: &ast::Word) -> Parsed {
        let (name, span) = (word.value.as_str(), self.word_span(word));
        if SPECIAL_BUILTINS.contains(&name) {
            let message = format!("syntax error: `{name}` is a special builtin, and cannot name a function");
            return Err(SyntaxError::new(message, span));
        }
        self.name(name, span)
    }

    fn redirected(self, compound: &CompoundCommand, redirections: Option<&ast::RedirectList>) -> Parsed {
        let command = self.compound(compound)?;
        let Some(ast::RedirectList(redirections)) = redirections else { return Ok(command) };

        let span = cover(redirections.iter().map(|redirection| self.redirection_span(redirection)));
        let redirections = list_of(redirections.iter().map(|redirection| self.redirection(redirection)))?;
        Ok(Term::compound("redirected", [place_term(span), command, redirections]))
    }

    fn compound(self, compound: &CompoundCommand) -> Parsed {
        let span = self.compound_span(compound);
        let at = place_term(span);
        Ok(match compound {
            CompoundCommand::BraceGroup(group) => Term::compound("group", [self.list(&group.list)?]),
            CompoundCommand::Subshell(subshell) => {
                let text = &self.excerpt.text[self.excerpt.range(subshell.loc.start.index, subshell.loc.end.index)];
                if text.starts_with("((") && text.ends_with("))") {
                    return Err(bash_only("`((...))`", tokens::ARITHMETIC_REMEDY, span));
                }
                Term::compound("subshell", [at, self.list(&subshell.list)?])
            }
            CompoundCommand::IfClause(clause) => self.conditional(clause)?,
            CompoundCommand::CaseClause(clause) => {
                let items = list_of(clause.cases.iter().map(|item| self.case_item(item)))?;
                Term::compound("case", [at, self.word(&clause.value)?, items])
            }
            CompoundCommand::ForClause(clause) => {
                let name = self.name(&clause.variable_name, span)?;
                Term::compound("for", [at, name, self.loop_words(clause)?, self.list(&clause.body.list)?])
            }
            CompoundCommand::WhileClause(clause) => {
                Term::compound("while", [at, self.list(&clause.0)?, self.list(&clause.1.list)?])
            }
            CompoundCommand::UntilClause(clause) => {
                Term::compound("until", [at, self.list(&clause.0)?, self.list(&clause.1.list)?])
            }
            _ => return Err(bash_only("this command", "write it for sh", span)),
        })
    }

    fn conditional(self, clause: &ast::IfClauseCommand) -> Parsed {
        let mut otherwise = Term::list([]);
        for branch in clause.elses.iter().flatten().rev() {
            let body = self.list(&branch.body)?;
            otherwise = match &branch.condition {
                Some(condition) => Term::list([Term::compound("if", [self.list(condition)?, body, otherwise])]),
                None => body,
            };
        }
        Ok(Term::compound("if", [self.list(&clause.condition)?, self.list(&clause.then)?, otherwise]))
    }

    fn case_item(self, item: &ast::CaseItem) -> Parsed {
        let patterns = list_of(item.patterns.iter().map(|pattern| self.word(pattern)))?;
        let body = item.cmd.as_ref().map_or(Ok(Term::list([])), |body| self.list(body))?;
        Ok(Term::compound("item", [patterns, body]))
    }

    /// The parser gives no words both for `for x; do` and for `for x in; do`.
    fn loop_words(self, clause: &ast::ForClauseCommand) -> Parsed {
        if let Some(words) = &clause.values {
            return list_of(words.iter().map(|word| self.argument(word)));
        }
        let head = &self.excerpt.text[self.excerpt.range(clause.loc.start.index, clause.body.loc.start.index)];
        let third_word = head.split([' ', '\t', '\n', ';', '\\']).filter(|word| !word.is_empty()).nth(2);
        if third_word == Some("in") {
            return Ok(Term::list([]));
        }
        list_of([words::parse(&Excerpt::pinned("\"$@\"", self.excerpt.locate(&clause.loc)), Quoting::None)])
    }

    fn simple(self, command: &ast::SimpleCommand) -> Parsed {
        let (mut assignments, mut arguments, mut redirections) = (Vec::new(), Vec::new(), Vec::new());
        arguments.extend(command.word_or_name.iter().map(|name| self.argument(name)));

        let prefix = command.prefix.iter().flat_map(|prefix| &prefix.0).map(|item| (item, true));
        let suffix = command.suffix.iter().flat_map(|suffix| &suffix.0).map(|item| (item, false));
        for (item, is_in_prefix) in prefix.chain(suffix) {
            match item {
                Item::AssignmentWord(_, word) if is_in_prefix => assignments.push(self.assignment(word)),
                Item::AssignmentWord(_, word) | Item::Word(word) => arguments.push(self.argument(word)),
                Item::IoRedirect(redirection) => redirections.push(self.redirection(redirection)),
                Item::ProcessSubstitution(..) => {
                    return Err(bash_only("a process substitution", "use a pipe", self.simple_span(command)));
                }
            }
        }

        let at = place_term(self.simple_span(command));
        Ok(Term::compound("simple", [at, list_of(assignments)?, list_of(arguments)?, list_of(redirections)?]))
    }

    fn assignment(self, word: &ast::Word) -> Parsed {
        let span = self.word_span(word);
        let (name, value) = word.value.split_once('=').unwrap_or_default();
        if name.contains('[') {
            return Err(bash_only("an array", "keep the items in a string, or in the arguments with `set --`", span));
        } else if let Some(name) = name.strip_suffix('+') {
            return Err(bash_only("`+=`", &format!("write `{name}=\"${{{name}}}...\"`"), span));
        }
        let value = words::parse(&self.excerpt.inner(value, span), Quoting::None)?;
        Ok(Term::compound("=", [Term::atom(name), value]))
    }

    fn redirection(self, redirection: &ast::IoRedirect) -> Parsed {
        use ast::IoFileRedirectTarget::{Duplicate, Filename};
        let span = self.redirection_span(redirection);
        let (descriptor, operator, word) = match redirection {
            ast::IoRedirect::File(descriptor, direction, Filename(word) | Duplicate(word)) => {
                let (usual, operator) = match direction {
                    Direction::Read => (0, "<"),
                    Direction::ReadAndWrite => (0, "<>"),
                    Direction::DuplicateInput => (0, "<&"),
                    Direction::Write => (1, ">"),
                    Direction::Clobber => (1, ">|"),
                    Direction::Append => (1, ">>"),
                    Direction::DuplicateOutput => (1, ">&"),
                };
                (descriptor.unwrap_or(usual), operator, self.word(word)?)
            }
            ast::IoRedirect::HereDocument(descriptor, document) => {
                (descriptor.unwrap_or(0), "<<", self.document(document)?)
            }
            _ => return Err(bash_only("this redirection", "write it for sh", span)),
        };
        Ok(Term::compound("redirect", [Term::from(i64::from(descriptor)), Term::atom(operator), word]))
    }

    fn document(self, document: &ast::IoHereDocument) -> Parsed {
        let span = self.word_span(&document.doc);
        let text = &document.doc.value;
        let parts = if document.requires_expansion {
            nesting::check_word(text, true, span)?;
            words::parse(&self.excerpt.inner(text, span), Quoting::Document)?
        } else {
            Term::list([words::text(text)])
        };
        Ok(Term::list([Term::compound("quoted", [parts])]))
    }

    fn word(self, word: &ast::Word) -> Parsed {
        words::parse(&self.excerpt.inner(&word.value, self.word_span(word)), Quoting::None)
    }

    /// A word in which bash would expand braces.
    fn argument(self, word: &ast::Word) -> Parsed {
        let parts = self.word(word)?;
        if words::has_brace_expansion(&parts) {
            return Err(bash_only("brace expansion", "write out each word, or quote the braces", self.word_span(word)));
        }
        Ok(parts)
    }

    fn word_span(self, word: &ast::Word) -> Span {
        word.loc.as_ref().map_or(self.excerpt.span(), |location| self.excerpt.locate(location))
    }

    /// The parser keeps the place of the target alone, so this reaches back over the operator.
    fn redirection_span(self, redirection: &ast::IoRedirect) -> Span {
        use ast::IoFileRedirectTarget::{Duplicate, Filename};
        let location = match redirection {
            ast::IoRedirect::File(_, _, Filename(word) | Duplicate(word)) => word.loc.as_ref(),
            ast::IoRedirect::HereDocument(_, document) => document.here_end.loc.as_ref(),
            _ => None,
        };
        let Some(location) = location else { return self.excerpt.span() };

        let target = self.excerpt.range(location.start.index, location.end.index);
        let before = self.excerpt.text[..target.start].trim_end_matches([' ', '\t']);
        let start = before.trim_end_matches(['&', '|', '-']).trim_end_matches(['<', '>']).len();
        self.excerpt.bytes(start..target.end)
    }

    fn simple_span(self, command: &ast::SimpleCommand) -> Span {
        let prefix = command.prefix.iter().flat_map(|prefix| &prefix.0);
        let suffix = command.suffix.iter().flat_map(|suffix| &suffix.0);
        let items = prefix.chain(suffix).map(|item| match item {
            Item::AssignmentWord(_, word) | Item::Word(word) => self.word_span(word),
            Item::IoRedirect(redirection) => self.redirection_span(redirection),
            Item::ProcessSubstitution(_, subshell) => self.excerpt.locate(&subshell.loc),
        });
        cover(items.chain(command.word_or_name.iter().map(|name| self.word_span(name))))
    }

    fn compound_span(self, compound: &CompoundCommand) -> Span {
        ast::SourceLocation::location(compound).map_or(self.excerpt.span(), |location| self.excerpt.locate(&location))
    }

    fn command_span(self, command: &ast::Command) -> Span {
        match command {
            ast::Command::Simple(simple) => self.simple_span(simple),
            ast::Command::Compound(compound, _) => self.compound_span(compound),
            ast::Command::Function(function) => self.word_span(&function.fname),
            ast::Command::ExtendedTest(test, _) => self.excerpt.locate(&test.loc),
        }
    }

    fn pipeline_span(self, pipeline: &ast::Pipeline) -> Span {
        cover(pipeline.seq.iter().map(|command| self.command_span(command)))
    }
}

/// The least span around some others.
fn cover(spans: impl Iterator<Item = Span>) -> Span {
    let both = |one: Span, other: Span| Span { start: one.start.min(other.start), end: one.end.max(other.end), ..one };
    spans.reduce(both).unwrap_or_default()
}

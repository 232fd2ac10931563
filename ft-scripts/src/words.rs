//! The parser's words as terms. `rules/scripts/words.chr` lists their parts.

use crate::commands::{self, Parsed};
use crate::excerpt::{Excerpt, bash_only, place_term};
use crate::tokens;
use brush_parser::word::{
    self, Parameter, ParameterExpr, ParameterTestType, SpecialParameter, WordPiece, WordPieceWithSource,
};
use chr_parser::{Span, SyntaxError, Term};

/// What stands around a text.
#[derive(Clone, Copy, PartialEq)]
pub enum Quoting {
    None,
    Double,
    Document,
}

/// The list of a word's parts.
pub fn parse(excerpt: &Excerpt, quoting: Quoting) -> Parsed {
    let pieces = match quoting {
        Quoting::Document => word::parse_heredoc(excerpt.text, &tokens::options()),
        Quoting::None | Quoting::Double => word::parse(excerpt.text, &tokens::options()),
    };
    let malformed = |_| SyntaxError::new("syntax error: a quote or an expansion here is not closed", excerpt.span());
    parts(excerpt, &pieces.map_err(malformed)?, quoting)
}

pub fn text(text: &str) -> Term {
    Term::compound("text", [Term::atom(text)])
}

pub fn is_name(text: &str) -> bool {
    let is_allowed = |character: char| character.is_ascii_alphanumeric() || character == '_';
    text.starts_with(|first: char| !first.is_ascii_digit()) && text.chars().all(is_allowed)
}

/// Whether the parts of a word have `{a,b}` or `{1..9}` outside quotes.
pub fn has_brace_expansion(parts: &Term) -> bool {
    let parts = parts.as_list().unwrap_or_default();
    let unquoted: String = parts.iter().map(|part| part.args()[0].as_atom().unwrap_or("x")).collect();
    let mut insides = unquoted.split('{').skip(1).filter_map(|rest| rest.split_once('}'));
    insides.any(|(inside, _)| inside.contains(',') || inside.contains(".."))
}

fn quoted(parts: Term) -> Term {
    Term::compound("quoted", [parts])
}

fn parts(excerpt: &Excerpt, pieces: &[WordPieceWithSource], quoting: Quoting) -> Parsed {
    commands::list_of(pieces.iter().map(|piece| part(excerpt, piece, quoting)))
}

fn part(excerpt: &Excerpt, piece: &WordPieceWithSource, quoting: Quoting) -> Parsed {
    let span = excerpt.bytes(piece.start_index..piece.end_index);
    let written = &excerpt.text[piece.start_index..piece.end_index];
    let output = |script: &str| {
        let commands = commands::parse(&excerpt.inner(script, span))?;
        Ok(Term::compound("output", [place_term(span), Term::atom(format!("$({script})")), commands]))
    };

    match &piece.piece {
        WordPiece::Text(_) if written == "$" && excerpt.text[piece.end_index..].starts_with(['{', '(']) => {
            Err(bad_expansion(&excerpt.text[piece.start_index..], span))
        }
        WordPiece::Text(plain) if quoting == Quoting::Document => Ok(text(&plain.replace("\\\n", ""))),
        WordPiece::Text(plain) => Ok(text(plain)),
        // In the word of `"${x:-word}"`, a single quote is an ordinary character.
        WordPiece::SingleQuotedText(_) if quoting == Quoting::Double => {
            Ok(quoted(parse(&excerpt.inner(written, span), Quoting::Document)?))
        }
        WordPiece::SingleQuotedText(plain) => Ok(quoted(Term::list([text(plain)]))),
        WordPiece::DoubleQuotedSequence(inner) => Ok(quoted(parts(excerpt, inner, Quoting::Double)?)),
        WordPiece::EscapeSequence(_) => {
            let escapes = quoting == Quoting::None || written.ends_with(['$', '`', '"', '\\', '}']);
            Ok(quoted(Term::list([text(if escapes { &written[1..] } else { written })])))
        }
        WordPiece::ParameterExpansion(expression) => expansion(excerpt, expression, span, quoting),
        WordPiece::CommandSubstitution(script) => output(script)
            .map_err(|error| if tokens::has_open_case(script) { tokens::case_in_substitution(span) } else { error }),
        WordPiece::BackquotedCommandSubstitution(_) => output(&unescaped(&written[1..written.len() - 1], quoting)),
        WordPiece::ArithmeticExpression(_) if written.starts_with("$[") => {
            Err(bash_only("`$[...]`", "write `$((...))`", span))
        }
        WordPiece::ArithmeticExpression(expression) => {
            let parts = parse(&excerpt.inner(&expression.value, span), Quoting::Document)?;
            Ok(Term::compound("arithmetic", [place_term(span), Term::atom(written), parts]))
        }
        WordPiece::AnsiCQuotedText(_) => Err(bash_only("`$'...'`", "write the characters, or use `printf`", span)),
        WordPiece::GettextDoubleQuotedSequence(_) => Err(bash_only("`$\"...\"`", "leave out the `$`", span)),
        WordPiece::TildeExpansion(_) => Ok(text(written)),
    }
}

/// The script between backquotes.
fn unescaped(inside: &str, quoting: Quoting) -> String {
    let is_escaped = |next: &char| matches!(next, '$' | '`' | '\\') || (*next == '"' && quoting == Quoting::Double);
    let mut characters = inside.chars().peekable();
    let mut script = String::new();
    while let Some(character) = characters.next() {
        let escaped = if character == '\\' { characters.next_if(is_escaped) } else { None };
        script.push(escaped.unwrap_or(character));
    }
    script
}

/// The error for a text that starts with `${` or `$(`, and is no expansion of POSIX.
fn bad_expansion(text: &str, span: Span) -> SyntaxError {
    let Some((inside, _)) = text.strip_prefix("${").and_then(|rest| rest.split_once('}')) else {
        return SyntaxError::new("syntax error: this expansion is never closed", span);
    };
    let after_name =
        inside.trim_start_matches(|character: char| character.is_alphanumeric() || "_#@*".contains(character));
    let (what, remedy) = match after_name.chars().next() {
        Some('[') => ("an array", "keep the items in a string, or in the arguments with `set --`"),
        Some('/') => ("the replacement `${x/a/b}`", "use `${x#a}`, `${x%a}` or `sed`"),
        Some(':') => ("the substring `${x:1:2}`", "use `${x#a}`, `${x%a}` or `cut`"),
        Some('^' | ',') => ("changing case with `${x^}` or `${x,}`", "use `tr`"),
        Some('!') => ("the indirection `${!x}`", "choose the variable with `case`"),
        _ => return SyntaxError::new(format!("syntax error: `${{{inside}}}` is a bad substitution"), span),
    };
    bash_only(what, remedy, span)
}

fn expansion(excerpt: &Excerpt, expression: &ParameterExpr, span: Span, quoting: Quoting) -> Parsed {
    let word = |text: &Option<String>, quoting| parse(&excerpt.inner(text.as_deref().unwrap_or(""), span), quoting);
    let tested = |name: &str, test: &ParameterTestType, text| -> Parsed {
        let test = Term::atom(if matches!(test, ParameterTestType::Unset) { "unset" } else { "empty" });
        let quoting = if quoting == Quoting::None { Quoting::None } else { Quoting::Double };
        Ok(Term::compound(name, [test, word(text, quoting)?]))
    };
    let trimmed = |end: &str, reach: &str, pattern| -> Parsed {
        Ok(Term::compound("trim", [Term::atom(end), Term::atom(reach), word(pattern, Quoting::None)?]))
    };

    use ParameterExpr as Form;
    let (parameter, operation) = match expression {
        Form::Parameter { parameter, .. } => (parameter, Term::atom("value")),
        Form::ParameterLength { parameter, .. } => (parameter, Term::atom("length")),
        Form::UseDefaultValues { parameter, test_type, default_value, .. } => {
            (parameter, tested("default", test_type, default_value)?)
        }
        Form::AssignDefaultValues { parameter, test_type, default_value, .. } => {
            (parameter, tested("assign", test_type, default_value)?)
        }
        Form::IndicateErrorIfNullOrUnset { parameter, test_type, error_message, .. } => {
            (parameter, tested("require", test_type, error_message)?)
        }
        Form::UseAlternativeValue { parameter, test_type, alternative_value, .. } => {
            (parameter, tested("alternative", test_type, alternative_value)?)
        }
        Form::RemoveSmallestSuffixPattern { parameter, pattern, .. } => {
            (parameter, trimmed("suffix", "shortest", pattern)?)
        }
        Form::RemoveLargestSuffixPattern { parameter, pattern, .. } => {
            (parameter, trimmed("suffix", "longest", pattern)?)
        }
        Form::RemoveSmallestPrefixPattern { parameter, pattern, .. } => {
            (parameter, trimmed("prefix", "shortest", pattern)?)
        }
        Form::RemoveLargestPrefixPattern { parameter, pattern, .. } => {
            (parameter, trimmed("prefix", "longest", pattern)?)
        }
        _ => return Err(bash_only("this expansion", "write it for sh", span)),
    };
    Ok(Term::compound("parameter", [place_term(span), parameter_name(parameter), operation]))
}

/// A number for an argument, and otherwise the atom that follows the `$`.
fn parameter_name(parameter: &Parameter) -> Term {
    Term::atom(match parameter {
        Parameter::Positional(position) => return Term::from(i64::from(*position)),
        Parameter::Named(name)
        | Parameter::NamedWithIndex { name, .. }
        | Parameter::NamedWithAllIndices { name, .. } => name,
        Parameter::Special(SpecialParameter::AllPositionalParameters { concatenate: true }) => "*",
        Parameter::Special(SpecialParameter::AllPositionalParameters { concatenate: false }) => "@",
        Parameter::Special(SpecialParameter::PositionalParameterCount) => "#",
        Parameter::Special(SpecialParameter::LastExitStatus) => "?",
        Parameter::Special(SpecialParameter::CurrentOptionFlags) => "-",
        Parameter::Special(SpecialParameter::ProcessId) => "$",
        Parameter::Special(SpecialParameter::LastBackgroundProcessId) => "!",
        Parameter::Special(SpecialParameter::ShellName) => "0",
    })
}

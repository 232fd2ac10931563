//! Limits that are checked before the parser sees a text.
//!
//! The parser recurses on the native stack, and reads some constructs twice at each level of nesting.

use crate::excerpt::Excerpt;
use brush_parser::Token;
use chr_parser::{Span, SyntaxError};

const MAX_COMMAND_DEPTH: usize = 200;
const MAX_CASE_DEPTH: usize = 12;
const MAX_WORD_DEPTH: usize = 8;

/// The tokenizer recurses on nested expansions, and only it can tell which are nested. So their number is bounded.
const MAX_EXPANSIONS: usize = 2_000;

/// Enough for commands at their greatest depth, and for each expansion that might be nested in another.
const STACK_FOR_COMMANDS: usize = 16 << 20;
const STACK_FOR_EXPANSION: usize = 8 << 10;

fn too_deep(what: &str, limit: usize, span: Span) -> SyntaxError {
    SyntaxError::new(format!("{what} are nested more than {limit} deep here, which is the limit"), span)
}

/// Runs `parse` with as much stack as `excerpt` can need.
pub fn with_room<T>(excerpt: &Excerpt, parse: impl FnOnce() -> Result<T, SyntaxError>) -> Result<T, SyntaxError> {
    let dollars = excerpt.text.match_indices('$').map(|(offset, _)| offset);
    let expansions: Vec<usize> = dollars.filter(|at| excerpt.text[at + 1..].starts_with(['(', '{', '['])).collect();
    if let Some(&offset) = expansions.get(MAX_EXPANSIONS) {
        let message = format!("the script has more than {MAX_EXPANSIONS} expansions, which is the limit");
        return Err(SyntaxError::new(message, excerpt.bytes(offset..offset + 2)));
    }

    let room = STACK_FOR_COMMANDS + STACK_FOR_EXPANSION * expansions.len();
    stacker::maybe_grow(room, 2 * room, parse)
}

/// The compound commands that have begun and not ended, as far as the tokens show.
#[derive(Default)]
pub struct OpenCommands<'t> {
    /// The first token of each, with the text that will end it.
    pub openers: Vec<(&'t Token, &'static str)>,
    is_in_arguments: bool,
}

impl<'t> OpenCommands<'t> {
    pub fn read(&mut self, token: &'t Token) {
        let text = token.to_str();
        let is_operator = matches!(token, Token::Operator(..));
        if is_operator || !self.is_in_arguments {
            match text {
                "(" => self.openers.push((token, ")")),
                "{" => self.openers.push((token, "}")),
                "if" => self.openers.push((token, "fi")),
                "case" => self.openers.push((token, "esac")),
                "for" | "while" | "until" => self.openers.push((token, "done")),
                _ => _ = self.openers.pop_if(|(_, closer)| *closer == text),
            }
        }

        let precedes_command = matches!(text, "!" | "{" | "if" | "then" | "elif" | "else" | "while" | "until");
        let ends_command = matches!(text, "}" | "fi" | "done" | "esac");
        if is_operator || text == "do" {
            self.is_in_arguments = text.starts_with(['<', '>']);
        } else if !precedes_command && !ends_command {
            self.is_in_arguments = true;
        }
    }
}

pub fn check_commands(excerpt: &Excerpt, tokens: &[Token]) -> Result<(), SyntaxError> {
    let mut open = OpenCommands::default();
    for token in tokens {
        open.read(token);
        if open.openers.len() > MAX_COMMAND_DEPTH {
            return Err(too_deep("commands", MAX_COMMAND_DEPTH, excerpt.locate(token.location())));
        }
        if open.openers.iter().filter(|(_, closer)| *closer == "esac").count() > MAX_CASE_DEPTH {
            return Err(too_deep("`case` commands", MAX_CASE_DEPTH, excerpt.locate(token.location())));
        }
    }
    Ok(())
}

/// Checks a word, or the text of a here-document, which reads as if it stood in double quotes.
pub fn check_word(text: &str, is_document: bool, span: Span) -> Result<(), SyntaxError> {
    let mut closers: Vec<char> = Vec::new();
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        let is_quoted = closers.last().map_or(is_document, |closer| *closer == '"');
        match character {
            '\\' => _ = characters.next(),
            _ if closers.last() == Some(&character) => _ = closers.pop(),
            '$' => closers.extend(characters.next_if(|next| "({[".contains(*next)).map(closer_of)),
            _ if is_quoted => {}
            '\'' => _ = characters.find(|next| *next == '\''),
            '"' => closers.push('"'),
            '(' | '[' => closers.push(closer_of(character)),
            _ => {}
        }
        if closers.iter().filter(|closer| **closer != '"').count() > MAX_WORD_DEPTH {
            return Err(too_deep("expansions and brackets", MAX_WORD_DEPTH, span));
        }
    }
    Ok(())
}

fn closer_of(opener: char) -> char {
    match opener {
        '(' => ')',
        '[' => ']',
        _ => '}',
    }
}

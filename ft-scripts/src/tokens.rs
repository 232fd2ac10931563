//! From text to the parser's tree, with a message for what it cannot read.

use crate::excerpt::{Excerpt, bash_only};
use crate::nesting;
use brush_parser::{ParseError, ParserOptions, Token, TokenizerError, ast};
use chr_parser::{Span, SyntaxError};

/// Bash's operators, as the pairs of POSIX operators that they are read as.
const BASH_OPERATORS: [(&str, &str, &str, &str); 8] = [
    ("<<", "<", "`<<<`", "use a here-document, or a pipe from `echo`"),
    ("&", ">", "`&>`", "write `>FILE 2>&1`"),
    ("&", ">>", "`&>>`", "write `>>FILE 2>&1`"),
    ("|", "&", "`|&`", "write `2>&1 |`"),
    (";", "&", "`;&`", "repeat the commands, or call a function from both cases"),
    (";;", "&", "`;;&`", "use a second `case`"),
    ("<", "(", "the process substitution `<(...)`", "use a pipe or a temporary file"),
    (">", "(", "the process substitution `>(...)`", "use a pipe or a temporary file"),
];

const BASH_WORDS: [(&str, &str); 4] = [
    ("[[", "use `[ ... ]`, or `case` to match a pattern"),
    ("function", "write `name() { ...; }`"),
    ("select", "use `read` in a loop"),
    ("coproc", "use a named pipe"),
];

pub const ARITHMETIC_REMEDY: &str = "compute with `$((...))`, and compare with `[ ... ]`";

pub fn options() -> ParserOptions {
    ParserOptions {
        enable_extended_globbing: false,
        posix_mode: true,
        sh_mode: true,
        tilde_expansion_at_word_start: false,
        ..ParserOptions::default()
    }
}

pub fn parse(excerpt: &Excerpt) -> Result<ast::Program, SyntaxError> {
    check_delimiters(excerpt)?;
    let tokens = brush_parser::uncached_tokenize_str(excerpt.text, &options().tokenizer_options())
        .map_err(|error| unfinished(excerpt, &error))?;
    let tokens = with_esac_apart(tokens);

    let code = without_documents(&tokens);
    check_tokens(excerpt, &code)?;
    nesting::check_commands(excerpt, &code)?;

    brush_parser::parse_tokens(&tokens, &options()).map_err(|error| unexpected(excerpt, &code, &error))
}

/// The tokenizer never ends on a here-document whose delimiter is empty.
fn check_delimiters(excerpt: &Excerpt) -> Result<(), SyntaxError> {
    for (offset, _) in excerpt.text.match_indices("<<") {
        let mut rest = excerpt.text[offset + 2..].trim_start_matches(['-', ' ', '\t']);
        let length = rest.len();
        while let Some(shorter) = ["''", "\"\"", "\\\n"].iter().find_map(|empty| rest.strip_prefix(empty)) {
            rest = shorter;
        }
        if rest.len() < length && rest.chars().next().is_none_or(|next| " \t\n;&|<>()".contains(next)) {
            let error =
                SyntaxError::new("this here-document has an empty delimiter", excerpt.bytes(offset..offset + 2));
            return Err(error.with_help("end it with a word, such as `EOF`"));
        }
    }
    Ok(())
}

/// The parser takes the `esac` of `(case ... ;; esac)` for a pattern, unless a line end follows it.
fn with_esac_apart(tokens: Vec<Token>) -> Vec<Token> {
    let mut spaced: Vec<Token> = Vec::with_capacity(tokens.len());
    for token in tokens {
        if let [.., Token::Operator(separator, _), Token::Word(word, _)] = &spaced[..]
            && matches!((separator.as_str(), word.as_str(), token.to_str()), (";;" | "\n" | ";", "esac", ")"))
        {
            spaced.push(Token::Operator("\n".into(), token.location().clone()));
        }
        spaced.push(token);
    }
    spaced
}

/// A here-document is four tokens: the operator, the delimiter, the text, and the delimiter again.
fn without_documents(tokens: &[Token]) -> Vec<Token> {
    let opens_document = |position: Option<usize>| matches!(position.map(|at| &tokens[at]), Some(Token::Operator(text, _)) if text.starts_with("<<"));
    let is_code = |at: &usize| !opens_document(at.checked_sub(2)) && !opens_document(at.checked_sub(3));
    (0..tokens.len()).filter(is_code).map(|at| tokens[at].clone()).collect()
}

fn check_tokens(excerpt: &Excerpt, tokens: &[Token]) -> Result<(), SyntaxError> {
    for (position, token) in tokens.iter().enumerate() {
        let (text, span) = (token.to_str(), excerpt.locate(token.location()));
        let next = tokens.get(position + 1);
        let adjacent = next.filter(|next| excerpt.locate(next.location()).start == span.end).map(Token::to_str);

        if let Token::Operator(..) = token {
            let found = BASH_OPERATORS.iter().find(|(first, second, ..)| (*first, Some(*second)) == (text, adjacent));
            found.map_or(Ok(()), |(.., what, remedy)| Err(bash_only(what, remedy, span)))?;
            continue;
        }

        nesting::check_word(text, false, span)?;
        let next = next.map_or("", Token::to_str);
        let is_long_number = text.len() > 1 && text.bytes().all(|byte| byte.is_ascii_digit());
        let follows_negation = position > 0 && tokens[position - 1].to_str() == "!";
        if text.ends_with('=') && adjacent == Some("(") {
            return Err(bash_only("an array", "keep the items in a string, or in the arguments with `set --`", span));
        } else if text == "for" && next == "(" {
            return Err(bash_only("`for ((...))`", "count in a `while` loop", span));
        } else if text == "!" && next == "!" && starts_command(tokens, position) && !follows_negation {
            return Err(bash_only("`! !`", "leave out both", span));
        } else if is_long_number && next.starts_with(['<', '>']) && touches_next(tokens, position) {
            return Err(bash_only("a file descriptor above 9", "use one from 3 to 9", span));
        } else if let Some((word, remedy)) = BASH_WORDS.iter().find(|(word, _)| *word == text)
            && starts_command(tokens, position)
            && !matches!(next, ")" | "|" | "(")
        {
            return Err(bash_only(&format!("`{word}`"), remedy, span));
        }
    }
    Ok(())
}

fn touches_next(tokens: &[Token], position: usize) -> bool {
    tokens[position].location().end.index == tokens[position + 1].location().start.index
}

fn starts_command(tokens: &[Token], position: usize) -> bool {
    match position.checked_sub(1).map(|previous| &tokens[previous]) {
        None => true,
        Some(Token::Operator(text, _)) => !text.starts_with(['<', '>']),
        Some(word) => matches!(word.to_str(), "!" | "{" | "if" | "then" | "elif" | "else" | "while" | "until" | "do"),
    }
}

fn unfinished(excerpt: &Excerpt, error: &TokenizerError) -> SyntaxError {
    let last = |marks: &[&str]| marks.iter().filter_map(|mark| excerpt.text.rfind(mark)).max();
    let at = |position: &brush_parser::SourcePosition| Some(excerpt.range(position.index, position.index).start);
    let (cause, offset) = match error {
        TokenizerError::UnterminatedSingleQuote(position)
        | TokenizerError::UnterminatedAnsiCQuote(position)
        | TokenizerError::UnterminatedDoubleQuote(position) => ("this quote is never closed", at(position)),
        TokenizerError::UnterminatedBackquote(position) => ("this backquote is never closed", at(position)),
        TokenizerError::UnterminatedEscapeSequence => ("nothing follows this backslash", last(&["\\"])),
        TokenizerError::UnterminatedHereDocuments(..)
        | TokenizerError::MissingHereTag(_)
        | TokenizerError::MissingHereTagForDocumentBody => {
            if let Some(offset) = excerpt.text.find("<<<") {
                let (.., what, remedy) = BASH_OPERATORS[0];
                return bash_only(what, remedy, excerpt.bytes(offset..offset + 3));
            }
            ("this here-document never meets its delimiter", last(&["<<"]))
        }
        _ => ("this expansion is never closed", unclosed_expansion(excerpt.text).or(last(&["$(", "${", "$["]))),
    };
    let offset = offset.unwrap_or(0);
    SyntaxError::new(format!("syntax error: {cause}"), excerpt.bytes(offset..offset))
}

/// The first `$(` or `${` that is left open when brackets are merely counted.
fn unclosed_expansion(text: &str) -> Option<usize> {
    let mut open = Vec::new();
    for (offset, bracket) in text.match_indices(['(', ')', '{', '}']) {
        match (open.last(), bracket) {
            (_, "(" | "{") => open.push((offset, bracket)),
            (Some((_, "(")), ")") | (Some((_, "{")), "}") => _ = open.pop(),
            _ => {}
        }
    }
    open.into_iter().find_map(|(offset, _)| text[..offset].strip_suffix('$').map(str::len))
}

fn unexpected(excerpt: &Excerpt, tokens: &[Token], error: &ParseError) -> SyntaxError {
    let position = match error {
        ParseError::ParsingNear(near) => tokens.iter().position(|token| token.location().start.index == near.index),
        _ => None,
    };
    let read = &tokens[..position.unwrap_or(tokens.len())];
    let is_cut_short = |token: &&Token| token.to_str().split_once("$(").is_some_and(|(_, rest)| has_open_case(rest));
    if let Some(token) = read.iter().rfind(is_cut_short) {
        return case_in_substitution(excerpt.locate(token.location()));
    }
    if let Some(pair) = read.windows(2).rfind(|pair| pair.iter().all(|token| token.to_str() == "(")) {
        return bash_only("`((...))`", ARITHMETIC_REMEDY, excerpt.locate(pair[0].location()));
    }

    // The parser reports the furthest token that it looked at, which may be the one after the culprit.
    let is_closer = |at: &usize| {
        let text = tokens[*at].to_str();
        starts_command(tokens, *at) && matches!(text, "then" | "else" | "elif" | "fi" | "do" | "done" | "esac" | "}")
    };
    let stray = read.len().checked_sub(1).filter(is_closer).filter(|&at| !is_expected(tokens, at));
    if let Some(token) = stray.or(position).map(|at| &tokens[at]) {
        let found = if token.to_str() == "\n" { "the end of the line".into() } else { format!("`{}`", token.to_str()) };
        return SyntaxError::new(
            format!("syntax error: {found} is not expected here"),
            excerpt.locate(token.location()),
        );
    }

    match still_open(tokens).pop() {
        Some((token, closer)) => {
            let message = format!("syntax error: this `{}` has no `{closer}`", token.to_str());
            SyntaxError::new(message, excerpt.locate(token.location()))
        }
        None => {
            let last = tokens.iter().rfind(|token| token.to_str() != "\n");
            let span = last.map_or(excerpt.span(), |token| excerpt.locate(token.location()));
            SyntaxError::new("syntax error: the script ends in the middle of this command", span)
        }
    }
}

pub fn has_open_case(text: &str) -> bool {
    let count = |keyword| text.split([' ', '\t', '\n', ';', '(', ')']).filter(|word| *word == keyword).count();
    count("case") > count("esac")
}

/// The parser takes the `)` of a pattern for the end of the `$(...)` around it.
pub fn case_in_substitution(span: Span) -> SyntaxError {
    let error = SyntaxError::new("a `case` inside `$(...)` is read only if each pattern starts with `(`", span);
    error.with_help("write `(pattern)`, which means the same")
}

/// Whether the reserved word at `position` belongs to the innermost open command.
fn is_expected(tokens: &[Token], position: usize) -> bool {
    let closer = match tokens[position].to_str() {
        "then" | "else" | "elif" => "fi",
        "do" => "done",
        other => other,
    };
    still_open(&tokens[..position]).last().is_some_and(|(_, expected)| *expected == closer)
}

fn still_open(tokens: &[Token]) -> Vec<(&Token, &'static str)> {
    let mut open = nesting::OpenCommands::default();
    tokens.iter().for_each(|token| open.read(token));
    open.openers
}

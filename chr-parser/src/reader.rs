//! Tokens to terms, by operator precedence.

use crate::lexer::{Lexeme, Lexer, Token, negate};
use crate::{
    Fix, Fixity, Kind, Name, Operator, Operators, Span, Syntax, SyntaxError, Term, typographic_hint, with_stack,
};

/// How deep brackets may nest in source text.
pub const MAX_NESTING: usize = 2000;

/// The name of what stands for a dict, or for an access to one.
pub const DICT: &str = "$dict";

/// What text in double quotes is read as.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum DoubleQuotes {
    /// A string.
    #[default]
    String,
    /// A list of character codes.
    Codes,
    /// A list of one-character atoms.
    Chars,
    /// An atom.
    Atom,
}

/// Reads the terms of a text, one for each full stop.
pub struct Reader<'t> {
    lexer: Lexer<'t>,
    /// What text in double quotes is read as from now on.
    pub double_quotes: DoubleQuotes,
    /// Whether the syntax of dicts is read, as compounds called [`DICT`], or is an error.
    pub reads_dicts: bool,
}

impl<'t> Reader<'t> {
    /// A reader whose spans carry the number `source`, starting at byte `start` of `text`.
    pub fn new(text: &'t str, source: u32, start: usize) -> Reader<'t> {
        Reader { lexer: Lexer::new(text, source, start), double_quotes: DoubleQuotes::default(), reads_dicts: false }
    }

    /// The next term, or `None` at the end of the text. After an error, reading goes on with the next clause.
    pub fn next_term(&mut self, operators: &Operators) -> Option<Result<Term, SyntaxError>> {
        (!matches!(self.lexer.peek(0).lexeme, Lexeme::EndOfText)).then(|| self.sentence(operators, true))
    }

    /// The one term that the text holds. The final full stop is optional.
    pub fn only_term(&mut self, operators: &Operators) -> Result<Term, SyntaxError> {
        let term = self.sentence(operators, false)?;
        match self.lexer.next() {
            Token { lexeme: Lexeme::EndOfText, .. } => Ok(term),
            Token { span, .. } => Err(SyntaxError::new("unexpected text after the full stop", span)),
        }
    }

    /// The byte where the first complete clause of the text ends, whether or not it is well formed.
    pub fn end_of_clause(&mut self) -> Option<usize> {
        loop {
            match self.lexer.next() {
                Token { lexeme: Lexeme::End, span } => return Some(span.end as usize),
                Token { lexeme: Lexeme::EndOfText, .. } => return None,
                _ => {}
            }
        }
    }

    fn sentence(&mut self, operators: &Operators, needs_stop: bool) -> Result<Term, SyntaxError> {
        let last = Span { end: 0, ..self.lexer.peek(0).span };
        let (lexer, double_quotes, reads_dicts) = (&mut self.lexer, self.double_quotes, self.reads_dicts);
        let mut parser = Parser { lexer, operators, double_quotes, reads_dicts, last, depth: 0, pasted: None };
        parser.sentence(needs_stop).map_err(|error| parser.recover(error))
    }
}

/// The one term that `text` holds.
pub fn parse_term(text: &str, operators: &Operators) -> Result<Term, SyntaxError> {
    Reader::new(text, 0, 0).only_term(operators)
}

/// Where a term stands, which decides whether `,` and `|` are operators or end it.
#[derive(Clone, Copy, PartialEq)]
enum Position {
    Free,
    Argument,
    Element,
}

struct Parser<'r, 't> {
    lexer: &'r mut Lexer<'t>,
    operators: &'r Operators,
    double_quotes: DoubleQuotes,
    reads_dicts: bool,
    /// The span of the token consumed last.
    last: Span,
    depth: usize,
    /// The first typographic character of the clause: the likely cause, if the clause does not parse.
    pasted: Option<SyntaxError>,
}

type Parsed<T> = Result<T, SyntaxError>;

impl Parser<'_, '_> {
    fn sentence(&mut self, needs_stop: bool) -> Parsed<Term> {
        let term = self.term(1200, Position::Free)?;
        match self.lexer.peek(0).lexeme {
            Lexeme::End => drop(self.advance()),
            Lexeme::EndOfText if !needs_stop => {}
            _ => return Err(self.expected("an operator or a full stop")),
        }
        Ok(term)
    }

    /// Skips the rest of a bad clause, and picks the best explanation.
    fn recover(&mut self, error: SyntaxError) -> SyntaxError {
        while !matches!(self.advance().lexeme, Lexeme::End | Lexeme::EndOfText) {}
        self.pasted.take().filter(|pasted| pasted.span.start <= error.span.end).unwrap_or(error)
    }

    fn advance(&mut self) -> Token {
        let token = self.lexer.next();
        self.last = token.span;
        if let Lexeme::Name(name) = &token.lexeme
            && !name.is_ascii()
            && self.pasted.is_none()
            && !self.operators.is_operator(name)
            && let Some((c, (what, ascii))) = name.chars().find_map(|c| Some((c, typographic_hint(c)?)))
        {
            let message = format!("the {what} `{c}` (U+{:04X}) is not Prolog", u32::from(c));
            let error = SyntaxError::new(message, token.span).with_help(format!("type `{ascii}` instead"));
            self.pasted = Some(SyntaxError { fix: Fix::replace(c, ascii), ..error });
        }
        token
    }

    fn eat(&mut self, mark: char) -> bool {
        let found = matches!(self.lexer.peek(0).lexeme, Lexeme::Punctuation(next) if next == mark);
        if found {
            self.advance();
        }
        found
    }

    fn term(&mut self, max: u16, position: Position) -> Parsed<Term> {
        with_stack(|| {
            let start = self.lexer.peek(0).span;
            let (mut left, mut priority) = self.operand(max, position)?;
            while priority == 0
                && let Some(part) = self.dict_part(&left)?
            {
                left = Term::compound(DICT, [left, part]).at(start.to(self.last));
            }
            while let Some((name, operator, fixity)) = self.operator_after(priority, max, position) {
                self.advance();
                left = match fixity {
                    Fixity::Infix => Term::compound(name, [left, self.term(operator.right(), position)?]),
                    _ => Term::compound(name, [left]),
                };
                (left, priority) = (left.at(start.to(self.last)), operator.priority);
            }
            Ok(left)
        })
    }

    /// The `{...}` after a dict's tag, or the key after a dot, if one comes next.
    fn dict_part(&mut self, left: &Term) -> Parsed<Option<Term>> {
        let Token { lexeme, span } = self.lexer.peek(0).clone();
        let is_tag = left.as_var().is_some() || left.as_atom().is_some();
        let continues = match &lexeme {
            _ if span.start != self.last.end => false,
            Lexeme::Punctuation('{') => is_tag,
            Lexeme::Name(name) if &**name == "." && !self.operators.is_operator(name) => {
                let key = self.lexer.peek(1);
                key.span.start == span.end
                    && matches!(key.lexeme, Lexeme::Name(_) | Lexeme::QuotedName(_) | Lexeme::Var(_))
            }
            _ => false,
        };
        if !continues {
            return Ok(None);
        } else if !self.reads_dicts {
            return Err(SyntaxError::new("dicts are not supported", span));
        }

        if matches!(lexeme, Lexeme::Name(_)) {
            self.advance();
            let Token { lexeme: Lexeme::Name(key) | Lexeme::QuotedName(key) | Lexeme::Var(key), .. } = self.advance()
            else {
                return Ok(None);
            };
            let has_no_arguments =
                self.opens_arguments(0, self.last) && matches!(self.lexer.peek(1).lexeme, Lexeme::Punctuation(')'));
            return if has_no_arguments && self.eat('(') && self.eat(')') {
                Ok(Some(Term::atom(key)))
            } else {
                self.application(key).map(Some)
            };
        }
        self.operand(0, Position::Free).map(|(pairs, _)| Some(pairs))
    }

    /// The operator that comes next, if it can take a left operand of `priority` without exceeding `max`.
    fn operator_after(&mut self, priority: u16, max: u16, position: Position) -> Option<(Name, Operator, Fixity)> {
        let name = match &self.lexer.peek(0).lexeme {
            Lexeme::Name(name) => name.clone(),
            Lexeme::Punctuation(',') if position == Position::Free => ",".into(),
            Lexeme::Punctuation('|') if position != Position::Element => "|".into(),
            _ => return None,
        };
        let fitting =
            |fixity| self.operators.get(&name, fixity).filter(|op| op.priority <= max && priority <= op.left());
        match (fitting(Fixity::Infix), fitting(Fixity::Postfix)) {
            (Some(infix), postfix)
                if postfix.is_none() || self.starts_operand(1) || self.is_operator_as_operand(1, infix) =>
            {
                Some((name, infix, Fixity::Infix))
            }
            (_, postfix) => Some((name, postfix?, Fixity::Postfix)),
        }
    }

    /// Whether the token that is `distance` ahead starts a term, rather than continues or ends one.
    fn starts_operand(&mut self, distance: usize) -> bool {
        let Token { lexeme, span } = self.lexer.peek(distance).clone();
        match lexeme {
            Lexeme::Punctuation(mark) => "([{".contains(mark),
            Lexeme::End | Lexeme::EndOfText => false,
            Lexeme::Name(name) => {
                let is = |fixity| self.operators.get(&name, fixity).is_some();
                is(Fixity::Prefix)
                    || !(is(Fixity::Infix) || is(Fixity::Postfix))
                    || self.opens_arguments(distance + 1, span)
            }
            _ => true,
        }
    }

    /// Whether the token that is `distance` ahead is an infix or postfix operator's name that stands as an operand of
    /// `before`, as `mod` does in `dynamic mod/3`. It does unless it could take `before` for its own left operand.
    fn is_operator_as_operand(&mut self, distance: usize, before: Operator) -> bool {
        let Lexeme::Name(name) = self.lexer.peek(distance).lexeme.clone() else { return false };
        let binds_looser = |fixity| self.operators.get(&name, fixity).map(|own| own.left() > before.priority);
        match (binds_looser(Fixity::Infix), binds_looser(Fixity::Postfix)) {
            (_, Some(true)) => false,
            (Some(true), _) => !self.starts_operand(distance + 1) && !self.is_infix_or_postfix(distance + 1),
            _ => !self.starts_operand(distance + 1) || self.is_infix_or_postfix(distance + 1),
        }
    }

    fn is_infix_or_postfix(&mut self, distance: usize) -> bool {
        let Lexeme::Name(name) = &self.lexer.peek(distance).lexeme else { return false };
        [Fixity::Infix, Fixity::Postfix].into_iter().any(|fixity| self.operators.get(name, fixity).is_some())
    }

    fn opens_arguments(&mut self, distance: usize, name: Span) -> bool {
        let token = self.lexer.peek(distance);
        matches!(token.lexeme, Lexeme::Punctuation('(')) && token.span.start == name.end
    }

    /// A term up to the first infix or postfix operator, with its priority.
    fn operand(&mut self, max: u16, position: Position) -> Parsed<(Term, u16)> {
        use Lexeme::{End, EndOfText, Invalid, Punctuation};
        if let End | EndOfText | Invalid(_) | Punctuation(')' | ']' | '}' | ',' | '|') = self.lexer.peek(0).lexeme {
            return Err(self.expected("a term"));
        }
        let Token { lexeme, span } = self.advance();
        let term = match lexeme {
            Lexeme::Name(name) if !self.opens_arguments(0, span) => return self.bare_name(name, span, max, position),
            Lexeme::Name(name) | Lexeme::QuotedName(name) => self.application(name)?,
            Lexeme::Var(name) => Term::var(name),
            Lexeme::Number(number) => number,
            Lexeme::DoubleQuoted(text) => self.text(&text, self.double_quotes),
            Lexeme::BackQuoted(text) => self.text(&text, DoubleQuotes::Codes),
            Punctuation('(') => self.bracketed(')', |parser| parser.term(1200, Position::Free))?,
            Punctuation('[') if self.eat(']') => Kind::Nil.into(),
            Punctuation('[') => self.bracketed(']', Self::list)?,
            _ if self.eat('}') => self.application("{}".into())?,
            _ => Term::compound("{}", [self.bracketed('}', |parser| parser.term(1200, Position::Free))?]),
        };
        Ok((term.at(span.to(self.last)), 0))
    }

    /// A name with no arguments: a minus sign, a prefix operator or an atom.
    fn bare_name(&mut self, name: Name, span: Span, max: u16, position: Position) -> Parsed<(Term, u16)> {
        if let Token { lexeme: Lexeme::Number(number), span: digits } = self.lexer.peek(0)
            && &*name == "-"
            && digits.start == span.end
        {
            let negative = negate(number).at(span.to(*digits));
            self.advance();
            return Ok((negative, 0));
        }
        match self.operators.get(&name, Fixity::Prefix) {
            Some(operator) if self.starts_operand(0) || self.is_operator_as_operand(0, operator) => {
                let operand = self.term(operator.right().min(max), position)?;
                Ok((Term::compound(name, [operand]).at(span.to(self.last)), operator.priority.min(max)))
            }
            _ => Ok((Term::atom(name).at(span), 0)),
        }
    }

    fn application(&mut self, name: Name) -> Parsed<Term> {
        if !self.opens_arguments(0, self.last) {
            return Ok(Term::atom(name));
        }
        self.advance();
        Ok(Term::compound(name, self.bracketed(')', |parser| parser.sequence(Position::Argument))?))
    }

    fn list(&mut self) -> Parsed<Term> {
        let items = self.sequence(Position::Element)?;
        let tail = if self.eat('|') { self.term(1200, Position::Element)? } else { Term::list([]).at(self.last) };
        Ok(Term::list_with_tail(items, tail))
    }

    fn sequence(&mut self, position: Position) -> Parsed<Vec<Term>> {
        let mut items = vec![self.term(1200, position)?];
        while self.eat(',') {
            items.push(self.term(1200, position)?);
        }
        Ok(items)
    }

    fn bracketed<T>(&mut self, closing: char, inside: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            return Err(SyntaxError::new(format!("brackets nest more than {MAX_NESTING} deep"), self.last));
        }
        let content = inside(self)?;
        self.depth -= 1;
        if self.eat(closing) { Ok(content) } else { Err(self.expected(&format!("an operator, `,` or `{closing}`"))) }
    }

    fn text(&self, text: &str, reading: DoubleQuotes) -> Term {
        match reading {
            DoubleQuotes::String => Term::string(text),
            DoubleQuotes::Atom => Term::atom(text),
            DoubleQuotes::Codes => Term::list(text.chars().map(|c| i64::from(u32::from(c)).into())),
            DoubleQuotes::Chars => Term::list(text.chars().map(|c| Term::atom(c.to_string()))),
        }
    }

    /// The error for a next token that is not `wanted`.
    fn expected(&mut self, wanted: &str) -> SyntaxError {
        let Token { lexeme, span } = self.lexer.peek(0).clone();
        let text = self.lexer.text;
        let between = |from: u32, to: u32| text.get(from as usize..to as usize).unwrap_or("");
        let found: String = between(span.start, span.end).chars().take_while(|&c| c != '\n').take(40).collect();
        let after_term = wanted != "a term";
        let error = SyntaxError::new(format!("expected {wanted}, found `{found}`"), span);
        match lexeme {
            Lexeme::Invalid(error) => *error,
            Lexeme::EndOfText => SyntaxError::new(format!("expected {wanted}, {FOUND_THE_END}"), span),
            Lexeme::Name(name) if after_term && &*name == "=>" => {
                error.with_help("a rule is written with `<=>` or `==>`")
            }
            Lexeme::Name(name) if after_term && self.operators.get(&name, Fixity::Infix).is_some() => {
                SyntaxError::new(format!("the operator `{name}` cannot follow here: the priorities clash"), span)
                    .with_help("add parentheses, or look for a missing full stop before it")
            }
            Lexeme::Name(name) if after_term && &*name == "<=" => {
                error.with_help("a simplification rule is written with `<=>`, and \"at most\" is `=<`")
            }
            Lexeme::Punctuation('(') if after_term && between(self.last.end, span.start) == " " => {
                error.with_help("no space may stand between a name and its `(`")
            }
            Lexeme::End | Lexeme::Punctuation(')' | ']' | '}') => error,
            Lexeme::Name(name)
                if after_term
                    && !between(self.last.end, span.start).contains('\n')
                    && self.starts_operand(1)
                    && !self.opens_arguments(1, span) =>
            {
                let directive = format!(":- op(700, xfx, {name}).");
                let error =
                    error.with_help(format!("if `{name}` is meant as an operator, declare it first: `{directive}`"));
                SyntaxError { fix: Some(Fix::Declare(directive).into()), ..error }
            }
            _ if after_term && between(self.last.end, span.start).contains('\n') => {
                error.with_help("is a full stop or a comma missing at the end of the line before?")
            }
            _ => error,
        }
    }
}

const FOUND_THE_END: &str = "found the end of the text";

/// Whether `text` is the start of a term, so that a toplevel should ask for more.
pub fn is_unfinished(text: &str, operators: &Operators) -> bool {
    parse_term(text, operators).is_err_and(|error| error.message.ends_with(FOUND_THE_END))
}

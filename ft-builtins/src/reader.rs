//! Tokens to a problem.

use crate::formula::{feature_set, variable};
use crate::tokens::{Token, tokens, unescape};
use crate::{Formula, Problem, Theory};
use chr_parser::{MAX_NESTING, Source, Span, SyntaxError, Term, Syntax, typographic_hint, with_stack};
use std::ops::Range;

type Parsed<T> = Result<T, SyntaxError>;

struct Reader<'t> {
    theory: Theory,
    source: &'t Source,
    tokens: Vec<(Token<'t>, Span)>,
    position: usize,
    depth: usize,
}

pub fn problem(theory: Theory, source: &Source, range: Range<usize>) -> Parsed<Problem> {
    let mut reader = Reader { theory, source, tokens: tokens(source.text(), range), position: 0, depth: 0 };
    let formula = |term| Formula { term, source: Some(source.clone()) };
    let (kinds, premise) = (reader.kinds()?, reader.disjunction()?);
    let consequence = if reader.eat("|=") { Some(reader.disjunction()?) } else { None };
    reader.eat(".");
    match reader.peek(0) {
        Token::End => Ok(Problem { kinds, formula: formula(premise), consequence: consequence.map(formula) }),
        _ => Err(reader.expected("`&`, `|` or the end of the problem")),
    }
}

impl<'t> Reader<'t> {
    fn peek(&self, distance: usize) -> Token<'t> {
        self.tokens.get(self.position + distance).map_or(Token::End, |&(token, _)| token)
    }

    fn span(&self) -> Span {
        self.tokens[self.position].1
    }

    fn eat(&mut self, mark: &str) -> bool {
        let is_next = self.peek(0) == Token::Mark(mark);
        self.position += usize::from(is_next);
        is_next
    }

    fn expect(&mut self, mark: &str) -> Parsed<()> {
        if self.eat(mark) { Ok(()) } else { Err(self.expected(&format!("`{mark}`"))) }
    }

    fn expected(&self, wanted: &str) -> SyntaxError {
        let found: String = self.source.slice(self.span()).chars().take(40).collect();
        let pasted = found.parse().ok().and_then(typographic_hint).filter(|(what, _)| what.ends_with("quote"));
        match (self.peek(0), pasted) {
            (Token::End, _) => {
                SyntaxError::new(format!("expected {wanted}, found the end of the problem"), self.span())
            }
            (Token::Mark("\""), _) => SyntaxError::new("this quote is not closed on its line", self.span()),
            (_, Some((what, ascii))) => {
                SyntaxError::new(format!("the {what} `{found}` is not in the notation"), self.span())
                    .with_help(format!("type `{ascii}` instead"))
            }
            _ => SyntaxError::new(format!("expected {wanted}, found `{found}`"), self.span()),
        }
    }

    fn word(&mut self, wanted: &str) -> Parsed<&'t str> {
        let Token::Word(word) = self.peek(0) else { return Err(self.expected(wanted)) };
        self.position += 1;
        Ok(word)
    }

    fn variable(&mut self) -> Parsed<Term> {
        self.word("a variable").map(variable)
    }

    /// A word, or any text in quotes.
    fn name(&mut self, wanted: &str) -> Parsed<String> {
        let Token::Quoted(text) = self.peek(0) else { return self.word(wanted).map(String::from) };
        self.position += 1;
        Ok(unescape(text))
    }

    fn separated<T>(&mut self, separator: &str, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn nested<T>(&mut self, inside: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            return Err(SyntaxError::new(format!("the formula nests more than {MAX_NESTING} deep"), self.span()));
        }
        with_stack(|| inside(self)).inspect(|_| self.depth -= 1)
    }

    fn kinds(&mut self) -> Parsed<Option<Vec<String>>> {
        if !matches!((self.peek(0), self.peek(1)), (Token::Word("kinds"), Token::Word(_) | Token::Quoted(_))) {
            return Ok(None);
        } else if self.theory != Theory::Files {
            return Err(SyntaxError::new("only the theory of files has kinds", self.span()));
        }
        self.position += 1;
        let kinds = self.separated(",", |reader| reader.name("a kind"))?;
        self.expect(".").map(|()| Some(kinds))
    }

    fn disjunction(&mut self) -> Parsed<Term> {
        self.joined("|", "or", |reader| reader.joined("&", "and", Self::unit))
    }

    fn joined(&mut self, mark: &str, connective: &str, part: impl FnMut(&mut Self) -> Parsed<Term>) -> Parsed<Term> {
        let (start, mut parts) = (self.span(), self.separated(mark, part)?);
        let span = start.to(self.tokens[self.position - 1].1);
        Ok(if parts.len() == 1 { parts.remove(0) } else { Term::compound(connective, [Term::list(parts)]).at(span) })
    }

    /// A formula that `&` and `|` do not split.
    fn unit(&mut self) -> Parsed<Term> {
        let start = self.span();
        let starts_literal = matches!(self.peek(1), Token::Mark("(" | "[" | "=" | "!=" | "~" | "!~" | ":"));
        let term = match self.peek(0) {
            Token::Mark("!") if self.eat("!") => not(self.nested(Self::unit)?),
            Token::Mark("(") if self.eat("(") => {
                self.nested(Self::disjunction).and_then(|inner| self.expect(")").map(|()| inner))?
            }
            Token::Word("exists") if !starts_literal => self.nested(Self::existential)?,
            Token::Mark("∃") => self.nested(Self::existential)?,
            Token::Word(truth @ ("true" | "false")) if !starts_literal => self.word("").map(|_| Term::atom(truth))?,
            Token::Mark("⊤") if self.eat("⊤") => Term::atom("true"),
            Token::Mark("⊥") if self.eat("⊥") => Term::atom("false"),
            Token::Word(_) | Token::Quoted(_) if self.peek(1) == Token::Mark("(") => self.application()?,
            Token::Word(_) => self.literal()?,
            _ => return Err(self.expected("a formula")),
        };
        Ok(term.at(start.to(self.tokens[self.position - 1].1)))
    }

    fn existential(&mut self) -> Parsed<Term> {
        self.position += 1;
        let mut variables = vec![self.variable()?];
        while !self.eat(".") {
            self.eat(",");
            variables.push(variable(self.word("a variable or `.`")?));
        }
        Ok(Term::compound("exists", [Term::list(variables), self.disjunction()?]))
    }

    /// A kind or a sort, or a path macro.
    fn application(&mut self) -> Parsed<Term> {
        let name = self.name("a name")?;
        self.expect("(")?;
        let mut args = vec![self.variable()?];
        let is_macro = matches!(&*name, "resolve" | "maybe_resolve" | "noresolve") && self.peek(0) == Token::Mark(",");
        if !is_macro {
            let predicate = if self.theory == Theory::Files { "kind" } else { "sort" };
            return self.expect(")").map(|()| Term::compound(predicate, [args.remove(0), Term::atom(name)]));
        }
        for wanted in ["the working directory, in double quotes", "a path, in double quotes"] {
            self.expect(",")?;
            let Token::Quoted(_) = self.peek(0) else { return Err(self.expected(wanted)) };
            args.push(Term::string(self.name(wanted)?));
        }
        if name != "noresolve" {
            self.expect(",")?;
            args.push(self.variable()?);
        }
        self.expect(")").map(|()| Term::compound(name, args))
    }

    /// A literal that starts with a variable.
    fn literal(&mut self) -> Parsed<Term> {
        let x = self.variable()?;
        let Token::Mark(mark @ ("=" | "!=" | "~" | "!~" | "[" | ":")) = self.peek(0) else {
            return Err(self.expected("`[`, `=`, `!=`, `~` or `!~` after the variable"));
        };
        if mark == ":" && self.theory == Theory::Files {
            return Err(SyntaxError::new("ψ-terms belong to the theory of records", self.span())
                .with_help("pass `--theory records`"));
        }
        self.position += 1;
        let atom = match mark {
            "=" | "!=" => Term::compound("eq", [x, self.variable()?]),
            "~" | "!~" => Term::compound("sim", [x, self.set()?, self.variable()?]),
            "[" => self.entry(x)?,
            _ => {
                let (mut locals, mut atoms) = (Vec::new(), Vec::new());
                self.description(&x, &mut locals, &mut atoms)?;
                Term::compound("exists", [Term::list(locals), Term::compound("and", [Term::list(atoms)])])
            }
        };
        Ok(if mark.starts_with('!') { not(atom) } else { atom })
    }

    /// What follows `x[`.
    fn entry(&mut self, x: Term) -> Parsed<Term> {
        if matches!(self.peek(0), Token::Mark("{" | "∅")) {
            let features = self.set()?;
            return self.expect("]").map(|()| Term::compound("fence", [x, features]));
        }
        let feature = Term::atom(self.name("a feature or `{`")?);
        self.expect("]")?;
        if self.eat("^") {
            return Ok(Term::compound("absent", [x, feature]));
        }
        let y = variable(self.word("a variable or `^`")?);
        Ok(Term::compound(if self.eat("?") { "maybe" } else { "feat" }, [x, feature, y]))
    }

    fn set(&mut self) -> Parsed<Term> {
        if self.eat("∅") || self.expect("{").map(|()| self.eat("}"))? {
            return Ok(Term::list([]));
        }
        let features = self.separated(",", |reader| reader.name("a feature"))?;
        self.expect("}").map(|()| feature_set(features.iter().map(String::as_str)))
    }

    /// A ψ-term's sort and features, which describe `node`.
    fn description(&mut self, node: &Term, locals: &mut Vec<Term>, atoms: &mut Vec<Term>) -> Parsed<()> {
        let (is_any, sort) = (self.peek(0) == Token::Word("_"), self.name("a sort or `_`")?);
        atoms.extend((!is_any).then(|| Term::compound("sort", [node.clone(), Term::atom(sort)])));
        if !self.eat("[") || self.eat("]") {
            return Ok(());
        }
        self.separated(",", |reader| {
            let feature = Term::atom(reader.name("a feature")?);
            reader.expect("=>")?;
            let is_named = reader.peek(1) == Token::Mark(":");
            let child = if is_named { reader.variable()? } else { Term::var("_") };
            if is_named {
                reader.position += 1
            } else {
                locals.push(child.clone())
            }
            atoms.push(Term::compound("feat", [node.clone(), feature, child.clone()]));
            reader.nested(|reader| reader.description(&child, locals, atoms))
        })?;
        self.expect("]")
    }
}

fn not(formula: Term) -> Term {
    let span = formula.span();
    Term::compound("not", [formula]).at(span)
}

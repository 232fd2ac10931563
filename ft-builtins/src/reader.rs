//! Tokens to a problem.

use crate::formula::{feature_set, variable};
use crate::slips::{self, Placed};
use crate::tokens::{Lexer, Token, unescape};
use crate::{Formula, Problem, Theory};
use chr_parser::{
    Diagnostic, MAX_NESTING, Severity, Source, Span, Syntax, SyntaxError, Term, typographic_hint, with_stack,
};
use hashbrown::{HashMap, HashSet};
use std::ops::Range;
use std::sync::Arc;

/// A generated problem may make one slip thousands of times.
const MAX_WARNINGS: usize = 10;

type Parsed<T> = Result<T, SyntaxError>;

struct Reader<'t> {
    theory: Theory,
    source: &'t Source,
    /// It stands after `next`.
    lexer: Lexer<'t>,
    previous: Placed<'t>,
    current: Placed<'t>,
    next: Placed<'t>,
    depth: usize,
    /// A long problem says few things many times, so each name is allocated once.
    variables: HashMap<&'t str, Term>,
    names: HashSet<Arc<str>>,
    /// In the theory of records: the sorts that stand bare after a `=>`.
    bare_sorts: Vec<(&'t str, Span)>,
    /// In the theory of files: the features that look like paths.
    slashed_features: Vec<(String, Span)>,
}

pub fn problem(theory: Theory, source: &Source, range: Range<usize>) -> Parsed<Problem> {
    let mut reader = Reader::new(theory, source, range);
    let kinds = reader.kinds()?;
    let premise = reader.disjunction()?;
    let consequence = if reader.eat("|=") { Some(reader.disjunction()?) } else { None };

    reader.eat(".");
    if reader.current.0 != Token::End {
        return Err(reader.expected("`&`, `|` or the end of the problem"));
    }

    let formula = |term| Formula { term, source: Some(source.clone()) };
    Ok(Problem { kinds, formula: formula(premise), consequence: consequence.map(formula), warnings: reader.warnings() })
}

impl<'t> Reader<'t> {
    fn new(theory: Theory, source: &'t Source, range: Range<usize>) -> Reader<'t> {
        let mut lexer = Lexer::new(source.text(), range);
        let current = lexer.next_token();
        let next = lexer.next_token();
        Reader {
            theory,
            source,
            lexer,
            previous: (Token::End, current.1),
            current,
            next,
            depth: 0,
            variables: HashMap::new(),
            names: HashSet::new(),
            bare_sorts: Vec::new(),
            slashed_features: Vec::new(),
        }
    }

    /// One warning for each name that probably does not mean what its writer thinks.
    fn warnings(&self) -> Vec<Diagnostic> {
        let mut seen = HashSet::new();
        let mut slips = Vec::new();
        for (feature, span) in &self.slashed_features {
            if seen.insert(feature.as_str()) {
                slips.push(slips::slash_in_feature(feature, *span));
            }
        }
        for &(name, span) in &self.bare_sorts {
            if self.variables.contains_key(name) && seen.insert(name) {
                slips.push(slips::sort_named_as_node(name, span));
            }
        }

        let as_warning = |slip: SyntaxError| {
            let mut diagnostic = slip.in_source(self.source);
            diagnostic.severity = Severity::Warning;
            diagnostic
        };
        slips.into_iter().take(MAX_WARNINGS).map(as_warning).collect()
    }

    fn advance(&mut self) {
        self.previous = self.current;
        self.current = self.next;
        self.next = self.lexer.next_token();
    }

    /// The tokens from the current one on, without end.
    fn ahead(&self) -> impl Iterator<Item = Placed<'t>> + use<'t> {
        let mut lexer = self.lexer.clone();
        [self.current, self.next].into_iter().chain(std::iter::repeat_with(move || lexer.next_token()))
    }

    fn span(&self) -> Span {
        self.current.1
    }

    fn eat(&mut self, mark: &str) -> bool {
        let is_next = self.current.0 == Token::Mark(mark);
        if is_next {
            self.advance();
        }
        is_next
    }

    fn expect(&mut self, mark: &str) -> Parsed<()> {
        if self.eat(mark) { Ok(()) } else { Err(self.expected(&format!("`{mark}`"))) }
    }

    fn expected(&self, wanted: &str) -> SyntaxError {
        if let Some(error) = slips::foreign_connective([self.previous, self.current, self.next]) {
            return error;
        }
        let found: String = self.source.slice(self.span()).chars().take(40).collect();
        let pasted = found.parse().ok().and_then(typographic_hint).filter(|(what, _)| what.ends_with("quote"));
        match (self.current.0, pasted) {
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
        let Token::Word(word) = self.current.0 else { return Err(self.expected(wanted)) };
        self.advance();
        Ok(word)
    }

    fn variable(&mut self) -> Parsed<Term> {
        self.variable_or("a variable")
    }

    fn variable_or(&mut self, wanted: &str) -> Parsed<Term> {
        let name = self.word(wanted)?;
        Ok(self.variables.entry(name).or_insert_with(|| variable(name)).clone())
    }

    fn shared(&mut self, name: &str) -> Arc<str> {
        self.names.get_or_insert_with(name, |name| name.into()).clone()
    }

    /// A word, or any text in quotes.
    fn name(&mut self, wanted: &str) -> Parsed<String> {
        let Token::Quoted(text) = self.current.0 else { return self.word(wanted).map(String::from) };
        let name = unescape(text).map_err(|escape| {
            let inside = self.span().start + 1;
            let span = Span { start: inside + escape.start as u32, end: inside + escape.end as u32, ..self.span() };
            SyntaxError::new(format!("`{}` is not an escape", text[escape].trim_end()), span)
                .with_help(r#"for a backslash, write `\\`; the other escapes are `\"`, `\n`, `\r` and `\t`"#)
        })?;
        self.advance();
        Ok(name)
    }

    fn feature(&mut self, wanted: &str) -> Parsed<String> {
        let is_one_word =
            matches!((self.current.0, self.next.0), (Token::Word(_), Token::Mark("]" | "," | "}" | "=>")));
        if !is_one_word && let Some(error) = slips::unquoted_feature(self.source.text(), self.ahead()) {
            return Err(error);
        }

        let feature = self.name(wanted)?;
        if self.theory == Theory::Files && feature.contains('/') {
            self.slashed_features.push((feature.clone(), self.previous.1));
        }
        Ok(feature)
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
        if !matches!((self.current.0, self.next.0), (Token::Word("kinds"), Token::Word(_) | Token::Quoted(_))) {
            return Ok(None);
        } else if self.theory != Theory::Files {
            return Err(SyntaxError::new("only the theory of files has kinds", self.span()));
        }
        self.advance();
        let kinds = self.separated(",", |reader| reader.name("a kind"))?;
        self.expect(".").map(|()| Some(kinds))
    }

    fn disjunction(&mut self) -> Parsed<Term> {
        self.joined("|", "or", |reader| reader.joined("&", "and", Self::unit))
    }

    fn joined(&mut self, mark: &str, connective: &str, part: impl FnMut(&mut Self) -> Parsed<Term>) -> Parsed<Term> {
        let (start, mut parts) = (self.span(), self.separated(mark, part)?);
        let span = start.to(self.previous.1);
        Ok(if parts.len() == 1 { parts.remove(0) } else { Term::compound(connective, [Term::list(parts)]).at(span) })
    }

    /// A formula that `&` and `|` do not split.
    fn unit(&mut self) -> Parsed<Term> {
        let start = self.span();
        let starts_literal = matches!(self.next.0, Token::Mark("(" | "[" | "=" | "!=" | "~" | "!~" | ":"));
        let (first, _) = self.current;
        let term = match first {
            Token::Mark("!") if self.eat("!") => not(self.nested(Self::unit)?),
            Token::Mark("(") if self.eat("(") => {
                self.nested(Self::disjunction).and_then(|inner| self.expect(")").map(|()| inner))?
            }
            Token::Word(quantifier @ ("exists" | "forall")) if !starts_literal => self.quantified(quantifier)?,
            Token::Mark("∃") => self.quantified("exists")?,
            Token::Mark("∀") => self.quantified("forall")?,
            Token::Word(truth @ ("true" | "false")) if !starts_literal => self.word("").map(|_| Term::atom(truth))?,
            Token::Mark("⊤") if self.eat("⊤") => Term::atom("true"),
            Token::Mark("⊥") if self.eat("⊥") => Term::atom("false"),
            Token::Word(_) | Token::Quoted(_) if self.next.0 == Token::Mark("(") => self.application()?,
            Token::Word(_) => self.literal()?,
            _ => return Err(self.expected("a formula")),
        };
        Ok(term.at(start.to(self.previous.1)))
    }

    fn quantified(&mut self, quantifier: &str) -> Parsed<Term> {
        self.advance();
        let mut variables = vec![self.variable()?];
        while !self.eat(".") {
            self.eat(",");
            variables.push(self.variable_or("a variable or `.`")?);
        }
        Ok(Term::compound(quantifier, [Term::list(variables), self.nested(Self::disjunction)?]))
    }

    /// A kind or a sort, or a path macro.
    fn application(&mut self) -> Parsed<Term> {
        // `not(x)` gives x a kind or a sort, but `not(dir(x))` is a slip.
        let holds_formula = self.ahead().nth(3).is_some_and(|(token, _)| token != Token::Mark(")"));
        let name = self.name("a name")?;
        if name == "not" && holds_formula {
            return Err(self.expected("`(`"));
        }
        self.expect("(")?;
        let mut args = vec![self.variable()?];
        let is_macro =
            matches!(&*name, "resolve" | "maybe_resolve" | "noresolve") && self.current.0 == Token::Mark(",");
        if !is_macro {
            let predicate = if self.theory == Theory::Files { "kind" } else { "sort" };
            return self.expect(")").map(|()| Term::compound(predicate, [args.remove(0), Term::atom(name)]));
        }
        for wanted in ["the working directory, in double quotes", "a path, in double quotes"] {
            self.expect(",")?;
            let Token::Quoted(_) = self.current.0 else { return Err(self.expected(wanted)) };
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
        let Token::Mark(mark @ ("=" | "!=" | "~" | "!~" | "[" | ":")) = self.current.0 else {
            return Err(self.expected("`[`, `=`, `!=`, `~` or `!~` after the variable"));
        };
        if mark == ":" && self.theory == Theory::Files {
            return Err(SyntaxError::new("ψ-terms belong to the theory of records", self.span())
                .with_help("pass `--theory records`"));
        }
        self.advance();
        let atom = match mark {
            "=" | "!=" => Term::compound("eq", [x, self.variable()?]),
            "~" | "!~" => Term::compound(self.shared("sim"), [x, self.set()?, self.variable()?]),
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
        if matches!(self.current.0, Token::Mark("{" | "∅")) {
            let features = self.set()?;
            return self.expect("]").map(|()| Term::compound("fence", [x, features]));
        }
        let feature = self.feature("a feature or `{`")?;
        let feature = Term::atom(self.shared(&feature));
        self.expect("]")?;
        if self.eat("^") {
            return Ok(Term::compound("absent", [x, feature]));
        }
        let y = self.variable_or("a variable or `^`")?;
        let predicate = if self.eat("?") { "maybe" } else { "feat" };
        Ok(Term::compound(self.shared(predicate), [x, feature, y]))
    }

    fn set(&mut self) -> Parsed<Term> {
        if self.eat("∅") || self.expect("{").map(|()| self.eat("}"))? {
            return Ok(Term::list([]));
        }
        let features = self.separated(",", |reader| reader.feature("a feature"))?;
        self.expect("}").map(|()| feature_set(features.iter().map(String::as_str)))
    }

    /// A ψ-term's sort and features, which describe `node`.
    fn description(&mut self, node: &Term, locals: &mut Vec<Term>, atoms: &mut Vec<Term>) -> Parsed<()> {
        let (is_any, sort) = (self.current.0 == Token::Word("_"), self.name("a sort or `_`")?);
        atoms.extend((!is_any).then(|| Term::compound("sort", [node.clone(), Term::atom(sort)])));
        if !self.eat("[") || self.eat("]") {
            return Ok(());
        }
        self.separated(",", |reader| {
            let feature = Term::atom(reader.feature("a feature")?);
            reader.expect("=>")?;
            let is_named = reader.next.0 == Token::Mark(":");
            let child = if is_named { reader.variable()? } else { Term::var("_") };
            if is_named {
                reader.advance()
            } else {
                locals.push(child.clone());
                reader.note_bare_sort();
            }
            atoms.push(Term::compound("feat", [node.clone(), feature, child.clone()]));
            reader.nested(|reader| reader.description(&child, locals, atoms))
        })?;
        self.expect("]")
    }

    fn note_bare_sort(&mut self) {
        if let (Token::Word(name), span) = self.current
            && name != "_"
        {
            self.bare_sorts.push((name, span));
        }
    }
}

fn not(formula: Term) -> Term {
    let span = formula.span();
    Term::compound("not", [formula]).at(span)
}

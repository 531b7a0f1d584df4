//! Reads LaTeX into the marks that it would print, with `grammar/latex.pest`.

use pest::Parser;
use pest::iterators::Pair;

use super::lines::too_deep;
use super::spelling::{GREEK, canonical, did_you_mean, prime_count};
use crate::error::{Error, Result, Span};
use crate::limits;

#[derive(pest_derive::Parser)]
#[grammar = "grammar/latex.pest"]
struct Grammar;

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub sub: Vec<Token>,
    /// Primes are part of it.
    pub sup: Vec<Token>,
    /// Whether it follows the token before it without a space.
    pub joined: bool,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Kind {
    /// A Latin letter, or the name of a Greek one.
    Letter(String),
    /// Letters and digits in one `\mathrm` or the like.
    Word(String),
    /// `\exp` or `\operatorname`.
    Function(String),
    Number(String),
    Mark(Mark),
    Bracketed(Vec<Token>),
    Fraction(Vec<Token>, Vec<Token>),
    Root(Vec<Token>),
    /// `tilde`, `bar` or `hat`, over a letter or a word.
    Accented(&'static str, String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Plus,
    Minus,
    Times,
    Slash,
    Convolution,
    Star,
    Prime,
    Stop,
    Comma,
    Equals,
    Ellipsis,
    Bullet,
    Without,
    Infinity,
    Integral,
}

const MARKS: [(Mark, &[&str]); 15] = [
    (Mark::Plus, &["+"]),
    (Mark::Minus, &["-", "−", "–"]),
    (Mark::Times, &["\\cdot", "\\times", "×", "·", "⋅"]),
    (Mark::Slash, &["/", "\\div"]),
    (Mark::Convolution, &["\\copyright}}", "\\copyright", "\\odot", "\\circledast", "©"]),
    (Mark::Star, &["*", "∗", "\\ast", "\\star"]),
    (Mark::Prime, &["\\prime"]),
    (Mark::Stop, &["."]),
    (Mark::Comma, &[","]),
    (Mark::Equals, &["="]),
    (Mark::Ellipsis, &["\\dots", "\\ldots"]),
    (Mark::Bullet, &["\\bullet"]),
    (Mark::Without, &["\\setminus"]),
    (Mark::Infinity, &["\\infty", "∞"]),
    (Mark::Integral, &["\\int", "∫"]),
];

impl Token {
    fn new(kind: Kind, span: Span) -> Token {
        Token { kind, sub: Vec::new(), sup: Vec::new(), joined: false, span }
    }

    pub fn is(&self, mark: Mark) -> bool {
        matches!(self.kind, Kind::Mark(own) if own == mark)
    }

    pub fn has_scripts(&self) -> bool {
        !self.sub.is_empty() || !self.sup.is_empty()
    }
}

/// `text` begins at byte `offset` of the file.
pub fn latex_tokens(text: &str, offset: usize) -> Result<Vec<Token>> {
    check_braces(text, offset)?;
    let whole = Span { start: offset, end: offset + text.len() };
    let pairs = Grammar::parse(Rule::formula, text)
        .map_err(|_| Error::new("this is not a LaTeX formula").at(whole))?;
    Lexer { offset }.row(pairs, 0)
}

/// Done before parsing, which recurses on braces.
fn check_braces(text: &str, offset: usize) -> Result<()> {
    let place = |at: usize| Span { start: offset + at, end: offset + at + 1 };
    let (mut open, mut letters) = (Vec::new(), text.char_indices());
    while let Some((at, c)) = letters.next() {
        match c {
            '\\' => drop(letters.next()),
            '#' => drop(letters.find(|(_, c)| matches!(c, '\n' | '\r'))),
            '{' if open.len() == limits::NESTING => return Err(too_deep().at(place(at))),
            '{' => open.push(at),
            '}' if open.pop().is_none() => {
                return Err(Error::new("this `}` closes nothing")
                    .at(place(at))
                    .hint("a printed brace is `\\}`"));
            }
            _ => {}
        }
    }
    open.pop().map_or(Ok(()), |at| {
        Err(Error::new("this `{` is never closed").at(place(at)).hint("add the missing `}`"))
    })
}

#[derive(Clone, Copy)]
struct Lexer {
    offset: usize,
}

impl Lexer {
    fn span(self, pair: &Pair<Rule>) -> Span {
        Span { start: self.offset + pair.as_span().start(), end: self.offset + pair.as_span().end() }
    }

    fn row<'t>(self, pairs: impl Iterator<Item = Pair<'t, Rule>>, depth: usize) -> Result<Vec<Token>> {
        let (mut row, mut joined) = (Vec::new(), false);
        let mut outer: Vec<(Vec<Token>, Pair<Rule>)> = Vec::new();
        let pairs: Vec<_> = pairs.collect();
        let is_alone = pairs.iter().filter(|pair| pair.as_rule() == Rule::scripted).count() == 1;
        for pair in pairs {
            let (span, depth) = (self.span(&pair), depth + outer.len());
            if pair.as_rule() == Rule::unknown {
                return Err(unexpected(pair.as_str()).at(span));
            }
            let mut parts = pair.into_inner();
            let Some(nucleus) = parts.next() else {
                joined = false;
                continue;
            };
            let mut tokens = match nucleus.as_rule() {
                _ if depth >= limits::NESTING => return Err(too_deep().at(span)),
                Rule::open if parts.peek().is_some() => return Err(misplaced_script().at(span)),
                Rule::open => {
                    outer.push((std::mem::take(&mut row), nucleus));
                    continue;
                }
                Rule::close => {
                    let (before, opener) = self.matching(outer.pop(), &nucleus)?;
                    let inside = std::mem::replace(&mut row, before);
                    vec![Token::new(Kind::Bracketed(inside), opener.join(span))]
                }
                Rule::group if !is_alone || parts.peek().is_some() => self.visible_group(nucleus, depth)?,
                _ => self.nucleus(nucleus, depth)?,
            };
            if parts.peek().is_some() {
                self.attach(&mut tokens, parts, depth).map_err(|error| error.at(span))?;
            }
            if let Some(first) = tokens.first_mut() {
                first.joined = std::mem::replace(&mut joined, true);
            }
            row.extend(tokens);
        }
        match outer.pop() {
            Some((_, opener)) => Err(Error::new(format!("this `{}` is never closed", opener.as_str()))
                .at(self.span(&opener))
                .hint("add the missing bracket, or declare the claim `unreadable`")),
            None => Ok(row),
        }
    }

    fn matching(
        self,
        open: Option<(Vec<Token>, Pair<Rule>)>,
        closer: &Pair<Rule>,
    ) -> Result<(Vec<Token>, Span)> {
        let shape = |bracket: &Pair<Rule>| match bracket.as_str().chars().last() {
            Some('(' | ')') => 0,
            Some('[' | ']' | 'k') => 1,
            _ => 2,
        };
        let message = match open {
            Some((before, opener)) if shape(&opener) == shape(closer) => {
                return Ok((before, self.span(&opener)));
            }
            Some((_, opener)) => {
                format!("`{}` does not match the `{}` before it", closer.as_str(), opener.as_str())
            }
            None => format!("this `{}` closes nothing", closer.as_str()),
        };
        Err(Error::new(message)
            .at(self.span(closer))
            .hint("balance the brackets, or declare the claim `unreadable`"))
    }

    /// Bare braces print nothing, so `a{b + c}` is `ab + c` on the page, which is seldom what was meant.
    fn visible_group(self, group: Pair<Rule>, depth: usize) -> Result<Vec<Token>> {
        let span = self.span(&group);
        let tokens = self.nucleus(group, depth)?;
        if tokens.len() > 1
            && tokens.iter().any(|token| [Mark::Plus, Mark::Minus, Mark::Slash].iter().any(|m| token.is(*m)))
        {
            let error = Error::new("these braces are not printed, so it is unclear whether they group");
            return Err(error.at(span).hint("write `\\{ … \\}` for printed braces, or remove them"));
        }
        Ok(tokens)
    }

    fn nucleus(self, pair: Pair<Rule>, depth: usize) -> Result<Vec<Token>> {
        let (span, text, rule) = (self.span(&pair), pair.as_str(), pair.as_rule());
        if rule == Rule::group {
            return self.row(pair.into_inner(), depth + 1);
        }
        let mut parts = pair.into_inner();
        let label = parts.peek().filter(|_| matches!(rule, Rule::accent | Rule::word | Rule::function));
        let spelling = || label.iter().map(|part| canonical(&part.as_str().replace('\\', ""))).collect();
        let mut argument = || parts.next_back().map_or(Ok(Vec::new()), |part| self.nucleus(part, depth));
        let kind = match rule {
            Rule::styled => return argument(),
            Rule::number | Rule::digit => {
                Kind::Number(text.replace(|c: char| !c.is_ascii_digit() && c != '.', ""))
            }
            Rule::letter => Kind::Letter(canonical(text)),
            Rule::word => Kind::Word(spelling()),
            Rule::function => Kind::Function(spelling()),
            Rule::root => Kind::Root(argument()?),
            Rule::fraction => {
                let bottom = argument()?;
                Kind::Fraction(argument()?, bottom)
            }
            Rule::accent => return accented(label.map(|accent| accent.as_rule()), argument()?, span),
            _ => symbol(text, rule).map_err(|error| error.at(span))?,
        };
        Ok(vec![Token::new(kind, span)])
    }

    fn attach<'t>(
        self,
        tokens: &mut [Token],
        scripts: impl Iterator<Item = Pair<'t, Rule>>,
        depth: usize,
    ) -> Result<()> {
        let [token] = tokens else { return Err(misplaced_script()) };
        for script in scripts {
            let (span, text, rule) = (self.span(&script), script.as_str(), script.as_rule());
            let mark = |mark| Token::new(Kind::Mark(mark), span);
            let row = match script.into_inner().next() {
                Some(argument) => self.nucleus(argument, depth)?,
                None if rule == Rule::primes => vec![mark(Mark::Prime); prime_count(text)],
                None => {
                    let digits = Token::new(Kind::Number(canonical(text).replace('-', "")), span);
                    text.starts_with('⁻').then(|| mark(Mark::Minus)).into_iter().chain([digits]).collect()
                }
            };
            let is_sub = matches!(rule, Rule::sub | Rule::small_sub);
            let target = if is_sub { &mut token.sub } else { &mut token.sup };
            // Stars and primes can be followed by more, as in `{q^*}^2`; two exponents cannot.
            let is_signs = |row: &[Token]| row.iter().all(|t| t.is(Mark::Prime) || t.is(Mark::Star));
            let is_free = target.is_empty() || (!is_sub && (is_signs(target) || is_signs(&row)));
            if row.is_empty() || !is_free {
                return Err(misplaced_script());
            }
            target.extend(row);
            token.span = token.span.join(span);
        }
        Ok(())
    }
}

fn accented(accent: Option<Rule>, mut under: Vec<Token>, span: Span) -> Result<Vec<Token>> {
    let accent = match accent {
        Some(Rule::tilde) => "tilde",
        Some(Rule::bar) => "bar",
        _ => "hat",
    };
    let [token @ Token { kind: Kind::Letter(_) | Kind::Word(_), .. }] = &mut under[..] else {
        return Err(Error::new("an accent must stand over one symbol")
            .at(span)
            .hint("for example: \\bar{G}_1(t)"));
    };
    if let Kind::Letter(base) | Kind::Word(base) = &token.kind {
        (token.kind, token.span) = (Kind::Accented(accent, base.clone()), span);
    }
    Ok(under)
}

fn symbol(text: &str, rule: Rule) -> Result<Kind> {
    let is_spelt = |spelling: &&str| text == *spelling || (rule == Rule::mark && text.ends_with(spelling));
    if let Some((mark, _)) = MARKS.iter().find(|(_, spellings)| spellings.iter().any(is_spelt)) {
        return Ok(Kind::Mark(*mark));
    }
    let name = text.trim_start_matches('\\');
    let greek = name.strip_prefix("var").unwrap_or(name);
    match name {
        "exp" => Ok(Kind::Function(name.to_owned())),
        _ if GREEK.iter().any(|(letter, _)| *letter == greek) => Ok(Kind::Letter(greek.to_owned())),
        "frac" | "sqrt" | "tilde" | "bar" | "overline" | "mathrm" | "mathbf" | "left" | "right" => {
            Err(Error::new(format!("`{text}` lacks its argument"))
                .hint("for example: \\frac{a}{b}, \\left( a \\right)"))
        }
        _ => {
            let known = GREEK.iter().map(|(letter, _)| *letter).chain(["frac", "tilde", "cdot", "times"]);
            let otherwise = "write this part in another way, or declare the claim `unreadable`";
            let hint = did_you_mean(text, known.map(|name| format!("\\{name}")), otherwise);
            Err(Error::new(format!("cannot read the LaTeX command `{text}`")).hint(hint))
        }
    }
}

fn unexpected(text: &str) -> Error {
    match text {
        "^" | "_" => misplaced_script(),
        _ => Error::new(format!("cannot read `{text}` in a formula"))
            .hint("remove it, or declare the claim `unreadable`"),
    }
}

fn misplaced_script() -> Error {
    Error::new("it is unclear what this script belongs to")
        .hint("a symbol takes one subscript and one superscript; put printed brackets around a longer base")
}

//! Reads LaTeX into the marks that it would print, with `grammar/latex.pest`.

mod rows;
mod token;

use pest::Parser;
use pest::iterators::Pair;
use unicode_normalization::UnicodeNormalization;

use super::lines::{is_numbering, too_deep};
use super::spelling::{GREEK, canonical, did_you_mean, prime_count};
use crate::error::{Error, Result, Span};
use crate::limits;
use rows::{Bracket, Piece, is_balanced, misplaced_script, nested};
pub use token::{Gap, Kind, Mark, Token};

#[derive(pest_derive::Parser)]
#[grammar = "grammar/latex.pest"]
struct Grammar;

/// Commands that take their arguments without braces, so that a run of them nests.
const MOST_CHAINED: usize = 16;

/// `text` begins at byte `offset` of the file.
pub fn latex_tokens(text: &str, offset: usize) -> Result<Vec<Token>> {
    let whole = Span { start: offset, end: offset + text.len() };
    check_braces(text, offset)?;
    check_chains(text).map_err(|error| error.at(whole))?;
    let pairs = Grammar::parse(Rule::formula, text).map_err(|_| {
        Error::new("this is not a LaTeX formula").at(whole).hint("declare the claim `unreadable`")
    })?;
    let in_grid = ["matrix}", "{array}"].iter().any(|name| text.contains(name));
    nested(Lexer { offset, in_grid }.row(pairs, 0)?, 0, in_grid)
}

fn check_chains(text: &str) -> Result<()> {
    const TAKERS: [&str; 8] = ["frac", "sqrt", "tilde", "bar", "line", "hat", "math", "text"];
    let mut run = 0;
    for command in text.split('\\') {
        let is_taker = TAKERS.iter().any(|part| command.contains(part)) || command.starts_with('b');
        run = if is_taker && !command.contains(['{', '}', '(', ')', '+', '-']) { run + 1 } else { 0 };
        if run > MOST_CHAINED {
            return Err(too_deep());
        }
    }
    Ok(())
}

/// Done before parsing, which recurses on braces.
fn check_braces(text: &str, offset: usize) -> Result<()> {
    let place = |at: usize| Span { start: offset + at, end: offset + at + 1 };
    let (mut open, mut letters) = (Vec::new(), text.char_indices());
    while let Some((at, c)) = letters.next() {
        match c {
            '\\' => drop(letters.next()),
            '#' if !is_numbering(&text[at + 1..]) => drop(letters.find(|(_, c)| matches!(c, '\n' | '\r'))),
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
    in_grid: bool,
}

impl Lexer {
    fn span(self, pair: &Pair<Rule>) -> Span {
        Span { start: self.offset + pair.as_span().start(), end: self.offset + pair.as_span().end() }
    }

    fn row<'t>(self, pairs: impl Iterator<Item = Pair<'t, Rule>>, depth: usize) -> Result<Vec<Piece<'t>>> {
        let (mut row, mut gap) = (Vec::new(), Gap::Blank);
        let pairs: Vec<_> = pairs.collect();
        let is_alone = pairs.iter().filter(|pair| pair.as_rule() == Rule::scripted).count() == 1;
        for pair in pairs {
            let span = self.span(&pair);
            let space = match pair.as_rule() {
                Rule::unknown => return Err(unexpected(pair.as_str()).at(span)),
                Rule::scripted if depth >= limits::NESTING => return Err(too_deep().at(span)),
                Rule::scripted => None,
                Rule::line => Some(Gap::Line),
                Rule::wide => Some(Gap::Wide),
                Rule::thin if gap == Gap::Thin => Some(Gap::Wide),
                Rule::thin => Some(Gap::Thin),
                _ => Some(Gap::Blank),
            };
            if let Some(space) = space {
                gap = gap.max(space);
                continue;
            }
            let mut pieces = self.scripted(pair, is_alone, depth).map_err(|error| error.at(span))?;
            if let Some(first) = pieces.first_mut() {
                first.token.gap = std::mem::replace(&mut gap, Gap::None);
            }
            row.extend(pieces);
        }
        Ok(row)
    }

    fn scripted<'t>(self, pair: Pair<'t, Rule>, is_alone: bool, depth: usize) -> Result<Vec<Piece<'t>>> {
        let mut parts = pair.into_inner();
        let Some(nucleus) = parts.next() else { return Ok(Vec::new()) };
        let (span, rule, has_scripts) = (self.span(&nucleus), nucleus.as_rule(), parts.peek().is_some());
        let mut pieces = self.nucleus(nucleus, depth)?;
        if rule == Rule::group && is_balanced(&pieces) {
            let tokens = nested(pieces, depth, self.in_grid)?;
            let has = |marks: &[Mark]| tokens.iter().any(|token| token.is_any(marks));
            let could_group = has_scripts || (!is_alone && has(&[Mark::Plus, Mark::Minus, Mark::Slash]));
            pieces = match tokens.len() > 1 && could_group && !has(&[Mark::Equals]) {
                true => vec![Token::new(Kind::Braced(tokens), span).into()],
                false => tokens.into_iter().map(Piece::from).collect(),
            };
        }
        for script in parts {
            let (span, text, rule) = (self.span(&script), script.as_str(), script.as_rule());
            let mark = |mark| Token::new(Kind::Mark(mark), span);
            let row = match script.into_inner().next() {
                Some(argument) => self.argument(argument, depth)?,
                None if rule == Rule::primes => vec![mark(Mark::Prime); prime_count(text)],
                None => small_script(text, span),
            };
            let last = pieces.last_mut().ok_or_else(misplaced_script)?;
            attach(&mut last.token, row, matches!(rule, Rule::sub | Rule::small_sub), span)?;
        }
        Ok(pieces)
    }

    fn argument(self, pair: Pair<Rule>, depth: usize) -> Result<Vec<Token>> {
        nested(self.nucleus(pair, depth)?, depth, self.in_grid)
    }

    fn nucleus<'t>(self, pair: Pair<'t, Rule>, depth: usize) -> Result<Vec<Piece<'t>>> {
        let (span, text, rule) = (self.span(&pair), pair.as_str(), pair.as_rule());
        if rule == Rule::group {
            return self.row(pair.into_inner(), depth + 1);
        }
        let mut parts = pair.into_inner();
        let label = parts.peek();
        let spelling =
            || label.iter().map(|part| canonical(&part.as_str().replace(['\\', ' '], ""))).collect();
        if rule == Rule::styled {
            return parts.next().map_or(Ok(Vec::new()), |part| self.nucleus(part, depth));
        }
        let mut argument = || parts.next_back().map_or(Ok(Vec::new()), |part| self.argument(part, depth));
        let pieces = |tokens: Vec<Token>| tokens.into_iter().map(Piece::from).collect();
        let kind = match rule {
            Rule::open | Rule::close => {
                let token = Token::new(Kind::Bracketed(Vec::new()), span);
                return Ok(vec![Piece { token, bracket: Some(Bracket { text, opens: rule == Rule::open }) }]);
            }
            Rule::number | Rule::digit => {
                Kind::Number(text.replace(|c: char| !c.is_ascii_digit() && c != '.', ""))
            }
            Rule::letter => letter(text),
            Rule::word => Kind::Word(spelling()),
            Rule::function => Kind::Function(spelling()),
            Rule::circled => Kind::Mark(match text.trim_end_matches(['}', ' ']).chars().last() {
                Some('s' | 'S') => Mark::Stieltjes,
                Some('c' | 'C') => Mark::Convolution,
                _ => Mark::Circled,
            }),
            Rule::root => match (argument()?, argument()?) {
                (inside, degree) if degree.is_empty() => Kind::Root(inside),
                (inside, degree) => {
                    let one = vec![Token::new(Kind::Number("1".to_owned()), span)];
                    let sup = vec![Token::new(Kind::Fraction(one, degree), span)];
                    Kind::Bracketed(vec![Token { sup, ..Token::new(Kind::Bracketed(inside), span) }])
                }
            },
            Rule::lifted => Kind::Bracketed(argument()?),
            Rule::fraction | Rule::binomial => {
                let bottom = argument()?;
                (if rule == Rule::fraction { Kind::Fraction } else { Kind::Binomial })(argument()?, bottom)
            }
            Rule::accent => {
                return accented(label.map(|accent| accent.as_rule()), argument()?, span).map(pieces);
            }
            Rule::stacked => {
                let (base, script) = (argument()?, argument()?);
                let is_below = label.is_some_and(|side| side.as_rule() == Rule::below);
                return stacked(base, script, is_below, span).map(pieces);
            }
            _ => symbol(text).map_err(|error| error.at(span))?,
        };
        Ok(vec![Token::new(kind, span).into()])
    }
}

/// Digits that are typed as small ones: `p₀₁`, `x⁻¹`.
fn small_script(text: &str, span: Span) -> Vec<Token> {
    let text = canonical(text);
    let token = |run: &[char]| match run {
        ['-'] => Kind::Mark(Mark::Minus),
        [letter] if letter.is_alphabetic() => Kind::Letter(letter.to_string()),
        digits => Kind::Number(digits.iter().collect()),
    };
    let letters: Vec<char> = text.chars().collect();
    letters
        .chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit())
        .map(|run| Token::new(token(run), span))
        .collect()
}

fn attach(token: &mut Token, script: Vec<Token>, is_sub: bool, span: Span) -> Result<()> {
    let is_signs = |row: &[Token]| row.iter().all(|token| token.is_any(&[Mark::Prime, Mark::Star]));
    if script.is_empty() {
        return Ok(());
    }
    // Stars and primes can be followed by more, as in `{q^*}^2`. Any other second exponent raises the whole.
    if !is_sub && !token.sup.is_empty() && !is_signs(&token.sup) && !is_signs(&script) {
        if token.span.end == span.start {
            return Err(misplaced_script());
        }
        *token = Token { gap: token.gap, ..Token::new(Kind::Bracketed(vec![token.clone()]), token.span) };
    }
    if is_sub && !token.sub.is_empty() {
        return Err(misplaced_script());
    }
    (if is_sub { &mut token.sub } else { &mut token.sup }).extend(script);
    token.span = token.span.join(span);
    Ok(())
}

/// `\overset{\sim}{G}` is an accent; `\underset{s \to 0}{\lim}` is a script.
fn stacked(mut base: Vec<Token>, script: Vec<Token>, is_below: bool, span: Span) -> Result<Vec<Token>> {
    let accent = match &script[..] {
        [mark] if !is_below && mark.is(Mark::Tilde) => Some(Rule::tilde),
        [mark] if !is_below && mark.is_any(&[Mark::Minus, Mark::Macron]) => Some(Rule::bar),
        [mark] if !is_below && mark.is(Mark::Ring) => Some(Rule::ring),
        _ => None,
    };
    if accent.is_some() {
        return accented(accent, base, span);
    }
    attach(base.last_mut().ok_or_else(misplaced_script)?, script, is_below, span)?;
    Ok(base)
}

fn letter(text: &str) -> Kind {
    let parts: Vec<char> = text.nfd().collect();
    // A small letter with its accent in one character is a letter of some language.
    match parts[..] {
        [base, accent @ '\u{303}'..='\u{305}'] if base.is_uppercase() || text.chars().count() == 2 => {
            Kind::Accented(if accent == '\u{303}' { "tilde" } else { "bar" }, canonical(&base.to_string()))
        }
        // Authors type these for φ.
        ['Ø' | 'ø' | '∅' | 'Ф' | 'ф' | 'ɸ'] => Kind::Letter("phi".to_owned()),
        _ => Kind::Letter(canonical(text)),
    }
}

fn accented(accent: Option<Rule>, mut under: Vec<Token>, span: Span) -> Result<Vec<Token>> {
    if let (Some(Rule::dot), [token]) = (accent, &mut under[..]) {
        token.sup.push(Token::new(Kind::Mark(Mark::Prime), span));
        return Ok(under);
    }
    let accent = match accent {
        Some(Rule::tilde) => "tilde",
        Some(Rule::bar) => "bar",
        Some(Rule::ring) => "ring",
        _ => "hat",
    };
    // A bar may reach over the argument too, as in `\overline{G(t)}`.
    let ([token] | [token, Token { kind: Kind::Bracketed(_), .. }]) = &mut under[..] else {
        return Err(misplaced_accent().at(span));
    };
    let (Kind::Letter(base) | Kind::Word(base)) = &token.kind else {
        return Err(misplaced_accent().at(span));
    };
    (token.kind, token.span) = (Kind::Accented(accent, base.clone()), span);
    Ok(under)
}

fn misplaced_accent() -> Error {
    Error::new("an accent must stand over one symbol").hint("for example: \\bar{G}_1(t)")
}

fn symbol(text: &str) -> Result<Kind> {
    if let Some(mark) = Mark::spelt(text) {
        return Ok(Kind::Mark(mark));
    }
    let name = text.trim_start_matches('\\');
    let is_greek = |name: &&str| GREEK.iter().any(|(letter, _)| letter == name);
    let greek = ["", "var", "up"].iter().filter_map(|prefix| name.strip_prefix(prefix)).find(is_greek);
    match (name, greek) {
        (_, Some(greek)) => Ok(Kind::Letter(greek.to_owned())),
        ("emptyset" | "varnothing" | "O" | "o", _) => Ok(Kind::Letter("phi".to_owned())),
        ("exp" | "log" | "Pr" | "cos" | "sin" | "cosh" | "sinh", _) => Ok(Kind::Function(name.to_owned())),
        ("ln", _) => Ok(Kind::Function("log".to_owned())),
        ("frac" | "sqrt" | "tilde" | "bar" | "overline" | "mathrm" | "mathbf" | "left" | "right", _) => {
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

//! Decides which runs of letters are one name, as `MTSF` is, and which are products, as `adp` is.

use std::collections::HashSet;

use super::Reader;
use super::symbol::{Symbol, bracket, lone_argument, plain_letter, text};
use crate::error::{Error, Result, Span};
use crate::model::{FUNCTIONS, MEASURE_FUNCTIONS, Model, WAVES};
use crate::syntax::{GREEK, Gap, Kind, Mark, Name, Token, latex_tokens};

/// Words of the field, which are no product of any paper's parameters.
const TERMS: [&str; 13] =
    ["MTTF", "MTFF", "MTBF", "MTTR", "MUT", "MDT", "Var", "lim", "Lim", "Lt", "log", "ln", "Pr"];
const LONGEST_WORD: usize = 24;

/// Each name of the model, whole and without what is printed as its scripts.
pub fn stems(model: &Model) -> HashSet<String> {
    let names =
        model.names().chain(model.clocks.iter().map(|clock| &clock.name)).map(|name| name.text.clone());
    let densities = model.clocks.iter().filter_map(|clock| model.density_name(&clock.name.text));
    let functions = FUNCTIONS.iter().map(|(name, ..)| *name).chain(MEASURE_FUNCTIONS).map(str::to_owned);
    let mut stems = HashSet::new();
    names.chain(densities).chain(functions).for_each(|name| add_stems(&mut stems, &name));
    stems
}

pub fn add_stems(stems: &mut HashSet<String>, name: &str) {
    stems.extend(name.match_indices(['_', '\'', '(']).map(|(at, _)| name[..at].to_owned()));
    let base = name.split(['_', '\'', '(']).next().unwrap_or_default();
    stems.insert(base.trim_end_matches(|c: char| c.is_ascii_digit()).to_owned());
    stems.insert(name.to_owned());
}

fn latin(token: &Token) -> Option<&str> {
    match &token.kind {
        Kind::Letter(letter) if letter.chars().count() == 1 => Some(letter),
        _ => None,
    }
}

/// Whether `right` goes on with the word that `left` is in.
pub fn continues(left: &Token, right: &Token) -> bool {
    latin(left).is_some() && latin(right).is_some() && right.gap == Gap::None && !left.has_scripts()
}

/// A run of letters as one word, with the scripts of the last.
pub fn as_word(run: &[Token]) -> Option<Token> {
    let [first, .., last] = run else { return None };
    let kind = Kind::Word(run.iter().filter_map(latin).collect());
    Some(Token { kind, span: first.span.join(last.span), gap: first.gap, ..last.clone() })
}

impl Reader<'_> {
    /// The tokens with letters joined into names or parted into factors, and with bare braces settled.
    pub(super) fn regroup(&mut self, tokens: &[Token]) -> Vec<Token> {
        let tokens = self.unbraced(tokens);
        let (mut regrouped, mut rest) = (Vec::new(), &tokens[..]);
        while let Some(token) = rest.first() {
            let (length, word) = self.word_at(rest).unwrap_or_else(|| (1, token.clone()));
            rest = &rest[length..];
            match &word.kind {
                Kind::Word(text) | Kind::Function(text)
                    if ["lim", "Lim", "Lt"].contains(&text.as_str()) && !self.model.declares(text) =>
                {
                    regrouped.push(Token { kind: Kind::Mark(Mark::Limit), ..word })
                }
                Kind::Mark(Mark::Star | Mark::Prime) if self.is_fallen(regrouped.last(), &word, rest) => {
                    let marks =
                        [Token { sup: Vec::new(), ..word.clone() }].into_iter().chain(word.sup.clone());
                    regrouped
                        .last_mut()
                        .into_iter()
                        .for_each(|last: &mut Token| last.sup.extend(marks.clone()));
                }
                // Word joins the upright d of a differential to an upright name.
                Kind::Word(text)
                    if !self.is_name(text)
                        && let Some(name) =
                            text.strip_prefix('d').filter(|name| name.len() > 1 && self.is_name(name)) =>
                {
                    regrouped.push(Token { gap: word.gap, ..Token::new(Kind::Word("d".into()), word.span) });
                    regrouped.push(Token { kind: Kind::Word(name.into()), gap: Gap::None, ..word.clone() });
                }
                Kind::Word(text) | Kind::Function(text)
                    if length == 1
                        && self.is_product_in_one_font(text)
                        && !self.is_indexed_pair(&letters(&word, text)) =>
                {
                    regrouped.extend(letters(&word, text))
                }
                _ => regrouped.push(self.as_convolution(regrouped.last(), &word, rest).unwrap_or(word)),
            }
        }
        regrouped
    }

    fn is_name(&self, word: &str) -> bool {
        self.context.stems.contains(word) || TERMS.contains(&word)
    }

    /// A font says nothing: `\mathbf{adp}` is a product too.
    fn is_product_in_one_font(&self, word: &str) -> bool {
        let is_known =
            self.is_name(word) || WAVES.contains(&word) || GREEK.iter().any(|(name, _)| *name == word);
        let has_factors =
            word.chars().any(|c| self.context.stems.contains(&c.to_string())) || word.starts_with('d');
        let is_stranger =
            self.context.strangers != super::Strangers::Refused && (!has_factors || word.chars().count() > 4);
        !is_known && !is_stranger && word.chars().count() > 1 && word.chars().all(char::is_alphabetic)
    }

    /// The longest name that the letters spell, and how many tokens it takes.
    fn word_at(&mut self, tokens: &[Token]) -> Option<(usize, Token)> {
        latin(&tokens[0])?;
        let goes_on = |pair: &&[Token]| {
            latin(&pair[1]).is_some() && pair[1].gap <= Gap::Blank && !pair[0].has_scripts()
        };
        let letters = 1 + tokens.windows(2).take(LONGEST_WORD).take_while(goes_on).count();
        for run in (2..=letters).rev().map(|length| &tokens[..length]) {
            let word: String = run.iter().filter_map(latin).collect();
            let is_product = word.chars().all(|c| self.context.stems.contains(&c.to_string()));
            let is_joined = run[1..].iter().all(|token| token.gap == Gap::None);
            let options = [format!("{word} as one name"), format!("{word} as a product")];
            if is_joined && self.is_indexed_pair(run) && !self.is_name(&word) {
                return Some((run.len(), as_word(run)?));
            }
            if self.is_name(&word)
                && (!is_product || (is_joined && self.choices.choose("word", &options) == 0))
            {
                return Some((run.len(), as_word(run)?));
            }
        }
        self.with_lost_subscript(tokens)
    }

    /// `AV_0` or `BR_1`: one measure of two letters, since a bare measure is never a factor of another.
    fn is_indexed_pair(&self, run: &[Token]) -> bool {
        let [first, last] = run else { return false };
        let is_measure =
            |letter: &str| letter == "R" && !self.model.declares("R") || self.model.measure(letter).is_some();
        let is_value = |name: &String| self.model.declares(name) && self.model.measure(name).is_none();
        latin(first).is_some_and(is_measure)
            && Symbol::of(last).is_some_and(|symbol| {
                symbol.sub.as_deref().is_some_and(|index| self.model.state(index).is_some())
                    && (symbol.base == "v" || symbol.base.starts_with(char::is_uppercase))
                    && !["Z", "M", "W", "D", "N"].contains(&symbol.base)
                    && !symbol.stems().iter().any(is_value)
            })
    }

    /// The star of a transform that stands on the line, as in `g_2*(\lambda)`. After a number it is a product.
    fn is_fallen(&self, before: Option<&Token>, sign: &Token, after: &[Token]) -> bool {
        let signs = after.iter().take_while(|token| token.is_any(&[Mark::Star, Mark::Prime])).count();
        let next = &after[signs..];
        let is_transformed =
            lone_argument(next).is_some_and(|at| at == self.model.variable() || at == self.limit_point());
        let is_function = |symbol: Symbol| {
            let has = |is_wanted: &dyn Fn(&str) -> bool| symbol.stems().iter().any(|stem| is_wanted(stem));
            let is_of_law =
                has(&|stem| self.model.clock(stem).or(self.model.clock(&stem.to_uppercase())).is_some());
            !has(&|stem| self.model.declares(stem) && self.model.measure(stem).is_none())
                && (is_transformed
                    || is_of_law && bracket(next).is_some()
                    || next.first().is_none_or(super::is_sign))
        };
        sign.sub.is_empty()
            && (sign.is(Mark::Star) || bracket(next).is_some())
            && before.and_then(Symbol::of).is_some_and(is_function)
    }

    /// `K0` for `K_0`, where the model has that name.
    fn with_lost_subscript(&self, tokens: &[Token]) -> Option<(usize, Token)> {
        let [letter, number @ Token { kind: Kind::Number(digits), gap: Gap::None, .. }, ..] = tokens else {
            return None;
        };
        let name = format!("{}{digits}", plain_letter(letter)?);
        let sub = vec![Token::new(number.kind.clone(), number.span)];
        (self.model.declares(&name) && number.sub.is_empty()).then(|| {
            (2, Token { sub, sup: number.sup.clone(), span: letter.span.join(number.span), ..letter.clone() })
        })
    }

    /// `(c)` or `(s)` between two functions of time.
    fn as_convolution(&mut self, before: Option<&Token>, token: &Token, after: &[Token]) -> Option<Token> {
        let (_, [letter]) = bracket(std::slice::from_ref(token)).filter(|_| !token.has_scripts())? else {
            return None;
        };
        let mark = match plain_letter(letter)? {
            "c" | "C" => Mark::Convolution,
            "s" | "S" => Mark::Stieltjes,
            _ => return None,
        };
        let (_, time) = bracket(std::slice::from_ref(before?))?;
        let is_between = self.mentions_time(time) && !matches!(after.first()?.kind, Kind::Mark(_));
        let options = ["a letter in brackets as a convolution", "a letter in brackets as a factor"];
        let is_factor = is_between
            && self.model.declares(plain_letter(letter)?)
            && self.choices.choose("sign", &options) == 1;
        (is_between && !is_factor).then(|| Token { kind: Kind::Mark(mark), ..token.clone() })
    }

    /// Bare braces print nothing, so `a{b + c}` is `ab + c` on the page, though it was seldom meant so.
    fn unbraced(&mut self, tokens: &[Token]) -> Vec<Token> {
        const OPTIONS: [&str; 2] = ["bare braces as brackets", "bare braces as nothing, as they are printed"];
        let mut row = Vec::new();
        for token in tokens {
            match &token.kind {
                Kind::Braced(inside) if self.choices.choose("braces", &OPTIONS) == 1 => {
                    let mut inside = self.unbraced(inside);
                    if let Some(last) = inside.last_mut() {
                        last.sub.extend_from_slice(&token.sub);
                        last.sup.extend_from_slice(&token.sup);
                    }
                    row.extend(inside);
                }
                Kind::Braced(inside) => {
                    row.push(Token { kind: Kind::Bracketed(inside.clone()), ..token.clone() })
                }
                _ => row.push(token.clone()),
            }
        }
        row
    }
}

fn letters(token: &Token, word: &str) -> Vec<Token> {
    let letter = |(at, c): (usize, char)| {
        let (kind, gap) = (Kind::Letter(c.into()), if at == 0 { token.gap } else { Gap::None });
        let bare = Token { gap, ..Token::new(kind.clone(), token.span) };
        if at + c.len_utf8() == word.len() { Token { kind, gap, ..token.clone() } } else { bare }
    };
    word.char_indices().map(letter).collect()
}

/// The name that `define $…$` declares: `beta1'` for `\beta'_1`, and `W1_star(s)` for `W_1^*(s)`.
pub fn abbreviation_name(latex: &str, span: Span) -> Result<Name> {
    let tokens = latex_tokens(latex, span.start)?;
    let run = tokens.chunk_by(continues).next().unwrap_or_default();
    let (head, rest) = (as_word(run).or_else(|| run.first().cloned()), &tokens[run.len()..]);
    let name = || {
        let symbol = Symbol::of(head.as_ref()?).filter(|symbol| text(&symbol.power).is_some())?;
        let name = symbol.decorated(symbol.stems().first()?, symbol.label().as_deref());
        match rest {
            [] => Some(name),
            [argument] if !argument.has_scripts() => Some(format!("{name}({})", lone_argument(rest)?)),
            _ => None,
        }
    };
    let error = || {
        Error::new("an abbreviation is one symbol")
            .at(span)
            .hint("for example: $n_1$, $\\beta'_1$ or $N_1(s)$")
    };
    name().map(|text| Name { text, span }).ok_or_else(error)
}

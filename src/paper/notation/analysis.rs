//! Integrals, sums over an index, limits and derivatives.

use itertools::Itertools;
use num_traits::ToPrimitive;

use super::index::{has_letter, with_index};
use super::nested::turned_round;
use super::symbol::{bracket, plain_letter, text};
use super::{Reader, call, is_sign, is_times, take};
use crate::error::{Error, Result, Span};
use crate::limits;
use crate::model::constant;
use crate::syntax::build::chain;
use crate::syntax::{Entry, Expr, Gap, Kind, Mark, Name, Token, too_deep};

const MOST_TERMS: i64 = 200;
const HIGHEST_ORDER: usize = 8;

/// `dt`, `dG(t)` or `dR(t)`.
struct Differential {
    variable: Name,
    law: Option<Expr>,
    /// Whether it is that of a function of time which is no law.
    is_of_function: bool,
}

impl Differential {
    fn length(&self) -> usize {
        2 + usize::from(self.law.is_some() || self.is_of_function)
    }
}

/// The tokens up to the next sign.
fn term(tokens: &[Token]) -> &[Token] {
    &tokens[..tokens.iter().position(is_sign).unwrap_or(tokens.len())]
}

impl Reader<'_> {
    fn with_bound<T>(&mut self, variable: &Name, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.bound.len() >= limits::NESTING / 16 {
            return Err(too_deep().at(variable.span));
        }
        self.bound.push(variable.text.clone());
        let result = read(self);
        self.bound.pop();
        result
    }

    /// `\int f(t) dt`, `\int f(t) dG(t)` or `\int dG(t) f(t)`. Without limits it is over all times.
    pub(super) fn integral(&mut self, sign: &Token, rest: &mut &[Token]) -> Result<Expr> {
        let find = |is_strict: bool| {
            let mut open = 1;
            (0..rest.len()).find_map(|at| {
                let found = self.differential(&rest[at..], is_strict);
                open += i64::from(rest[at].is(Mark::Integral)) - i64::from(found.is_some());
                found.filter(|_| open == 0).map(|found| (at, found))
            })
        };
        let Some((end, differential)) = find(true).or_else(|| find(false)) else {
            return Err(Error::new("this integral has no differential")
                .at(sign.span)
                .hint("end it with `dt` or `dG(t)`"));
        };
        let (body, after) = rest.split_at(end);
        *rest = &after[differential.length()..];
        if let Some(survival) = self.unconditional(body)? {
            return Ok(survival);
        }
        let Differential { variable, law, is_of_function } = differential;
        let body = body.split_last().filter(|(last, _)| is_times(last)).map_or(body, |(_, body)| body);
        let low = self.optional(&sign.sub)?.unwrap_or_else(|| Expr::integer(0));
        let high = self.optional(&sign.sup)?.unwrap_or_else(|| Expr::name("inf"));
        let mut factors = Vec::from_iter(self.with_bound(&variable, |reader| reader.optional(body))?);
        if is_of_function {
            let function = self.with_bound(&variable, |reader| reader.formula(&after[1..3], sign.span))?;
            factors.push(call("diff", sign.span, vec![function, Expr::Name(variable.clone())]));
        }
        let goes_on = rest.first().is_some_and(|next| {
            is_times(next) || next.is(Mark::Integral) || !matches!(next.kind, Kind::Mark(_))
        });
        let mut outside = None;
        if goes_on && has_letter(term(rest), &variable.text) {
            take(rest, is_times);
            let after = self.with_bound(&variable, |reader| reader.product(rest, sign.span))?;
            let could_be_free = !factors.is_empty() && self.model.is_time(&variable.text);
            let options = [
                "what follows the differential as inside the integral",
                "what follows the differential as outside",
            ];
            match after.has_free(&variable.text)
                && !(could_be_free && self.choices.choose("integrand", &options) == 1)
            {
                true => factors.push(after),
                false => outside = Some(after),
            }
        }
        let body = if factors.is_empty() { Expr::integer(1) } else { chain(factors, Expr::Product) };
        let args = [body, Expr::Name(variable), low, high].into_iter().chain(law).collect_vec();
        let integral = turned_round(&args).unwrap_or_else(|| call("integral", sign.span, args));
        Ok(chain([integral].into_iter().chain(outside).collect(), Expr::Product))
    }

    /// The differential that the tokens begin with. Where d is a parameter, `d t` is one only if need be.
    fn differential(&self, tokens: &[Token], is_strict: bool) -> Option<Differential> {
        let [d, next, after @ ..] = tokens else { return None };
        let is_upright = matches!(d.kind, Kind::Word(_));
        let variable = |token: &Token| {
            let text = plain_letter(token)?;
            (is_upright || !is_strict || text == "t" || !self.model.declares(text))
                .then(|| Name { text: text.into(), span: token.span })
        };
        let is_factor = is_strict && !is_upright && next.gap != Gap::None && self.model.declares("d");
        if plain_letter(d) != Some("d") || is_factor {
            return None;
        }
        match (self.distribution(next), bracket(after)) {
            (Some(law), Some((argument, [inside]))) if !argument.has_scripts() => {
                Some(Differential { variable: variable(inside)?, law: Some(law), is_of_function: false })
            }
            (None, Some((_, time @ [inside])))
                if self.mentions_time(time)
                    && !self.mentions_time(std::slice::from_ref(next))
                    && !matches!(next.kind, Kind::Mark(_))
                    && !self.model.declares("d") =>
            {
                Some(Differential { variable: variable(inside)?, law: None, is_of_function: true })
            }
            _ => Some(Differential { variable: variable(next)?, law: None, is_of_function: false }),
        }
    }

    pub(super) fn begins_with_differential(&self, tokens: &[Token]) -> bool {
        self.differential(tokens, false)
            .is_some_and(|found| found.law.is_some() && found.length() == tokens.len())
    }

    fn differential_in_time(&self, tokens: &[Token]) -> Option<Differential> {
        self.differential(tokens, false).filter(|found| {
            self.is_differential && !found.is_of_function && self.model.is_time(&found.variable.text)
        })
    }

    /// A term has one differential. Where d is a parameter, any other `dt` in the term is a product.
    pub(super) fn place_differential(&mut self, term: &[Token]) {
        if self.is_differential && self.model.declares("d") && self.differential_at.is_none() {
            let outside = term.iter().take_while(|token| !token.is(Mark::Integral)).count();
            let last = (0..outside).rfind(|at| self.differential_in_time(&term[*at..]).is_some());
            self.differential_at = last.map(|at| term[at].span.start);
        }
    }

    /// In an equation between differentials, `dG(t)` stands for the density and `dt` for 1.
    pub(super) fn density(&mut self, rest: &mut &[Token]) -> Option<Expr> {
        let found = self.differential_in_time(rest).filter(|_| {
            !self.is_in_exponent && self.differential_at.is_none_or(|at| at == rest[0].span.start)
        })?;
        *rest = &rest[found.length()..];
        let (span, time) = (found.variable.span, Expr::Name(found.variable));
        Some(match found.law {
            Some(Expr::Entry(entry)) => Expr::Entry(Box::new(Entry {
                letter: Name { text: "q".into(), span },
                time: Some(time),
                ..*entry
            })),
            Some(clock) => call("pdf", span, vec![clock, time]),
            None => Expr::integer(1),
        })
    }

    /// `\sum_{u=0}^{t}`, or a sum or product over an index of states.
    pub(super) fn series(&mut self, sign: &Token, rest: &mut &[Token]) -> Result<Expr> {
        let unclear = || {
            Error::new("it is unclear what this runs over")
                .at(sign.span)
                .hint("give its limits, as in \\sum_{j=0}^{3}")
        };
        let (letter, start) = sign.sub.split_first().ok_or_else(unclear)?;
        let variable = Name { text: plain_letter(letter).ok_or_else(unclear)?.into(), span: letter.span };
        let body = term(rest);
        let values = match start {
            [] if sign.sup.is_empty() => self.following(body, &variable.text).ok_or_else(unclear)?,
            [equals, list @ ..] if equals.is(Mark::Equals) && sign.sup.is_empty() => {
                text(list).ok_or_else(unclear)?.split(',').map(str::to_owned).collect()
            }
            [equals, low @ ..] if equals.is(Mark::Equals) => {
                let (low, high) = (self.formula(low, sign.span)?, self.formula(&sign.sup, sign.span)?);
                let whole = |limit: &Expr| constant(limit).ok().filter(|value| value.is_integer())?.to_i64();
                match whole(&low)
                    .zip(whole(&high))
                    .filter(|(low, high)| (0..MOST_TERMS).contains(&high.saturating_sub(*low)))
                {
                    Some((low, high)) if low >= 0 => {
                        (low..=high).map(|value| value.to_string()).collect_vec()
                    }
                    _ if sign.is(Mark::Product) => return Err(unclear()),
                    _ => {
                        let body =
                            self.with_bound(&variable, |reader| reader.convolution(rest, sign.span))?;
                        return Ok(call("sum", sign.span, vec![body, Expr::Name(variable), low, high]));
                    }
                }
            }
            _ => return Err(unclear()),
        };
        *rest = &rest[body.len()..];
        if body.iter().filter(|token| token.is_any(&[Mark::Sum, Mark::Product])).count() > 1
            || self.bound.len() > 1
        {
            return Err(too_deep().at(sign.span));
        }
        let each = |value: &String| {
            self.with_bound(&variable, |reader| {
                reader.formula(&with_index(body, &variable.text, value), sign.span)
            })
        };
        let parts: Vec<_> = values.iter().map(each).try_collect()?;
        Ok(chain(parts, if sign.is(Mark::Sum) { Expr::Sum } else { Expr::Product }))
    }

    /// `\lim_{s \to 0} f`, which recognisers also give as `\lim(s \to 0) f`.
    pub(super) fn limit(&mut self, sign: &Token, rest: &mut &[Token]) -> Result<Expr> {
        let point = match bracket(rest) {
            Some((_, inside)) if sign.sub.is_empty() => take(rest, |_| true).map_or(&[][..], |_| inside),
            _ => &sign.sub,
        };
        take(rest, is_times);
        let later = rest.get(1..).map_or(&[][..], |others| &others[term(others).len()..]);
        let is_open = later.iter().any(|token| !is_sign(token) && !matches!(token.kind, Kind::Number(_)))
            && !later.iter().any(|token| token.is(Mark::Limit));
        let options = ["the limit as of all that follows", "the limit as of one term"];
        let name = point.first().and_then(plain_letter).unwrap_or_default();
        let body = self.with_bound(&Name { text: format!("{name} "), span: sign.span }, |reader| {
            match (
                is_open && reader.choices.choose("limit", &options) == 0,
                take(rest, |token| token.is(Mark::Minus)),
            ) {
                (true, None) => reader.terms(rest, sign.span),
                (_, Some(_)) => Ok(reader.convolution(rest, sign.span)?.negated()),
                _ => reader.convolution(rest, sign.span),
            }
        })?;
        self.at_point(body, point, sign.span)
    }

    /// `formula` where `point` is `s = 0` or `t \to \infty`.
    pub(super) fn at_point(&mut self, formula: Expr, point: &[Token], span: Span) -> Result<Expr> {
        let [variable, sign, value @ ..] = point else { return Err(no_point(span)) };
        let mut value = value.to_vec();
        // `0^+` and `1-` name the side from which the point is reached.
        value.pop_if(|last| is_sign(last));
        value.iter_mut().filter(|token| token.sup.iter().all(is_sign)).for_each(|token| token.sup.clear());
        match self.formula(std::slice::from_ref(variable), span) {
            Ok(variable @ Expr::Name(_)) if sign.is_any(&[Mark::Equals, Mark::To]) => {
                Ok(call("limit", span, vec![formula, variable, self.formula(&value, span)?]))
            }
            _ => Err(no_point(span)),
        }
    }

    /// `\frac{d}{ds} f`, `\frac{d^2 f}{ds^2}` or `d/ds f`, if that is what `token` begins.
    pub(super) fn derivative(&mut self, token: &Token, rest: &mut &[Token]) -> Result<Option<Expr>> {
        let is_d = |token: &Token| {
            token.sub.is_empty()
                && (token.is(Mark::Partial)
                    || matches!(&token.kind, Kind::Letter(d) | Kind::Word(d) if d == "d"))
        };
        let (top, bottom, used) = match (&token.kind, *rest) {
            (Kind::Fraction(top, bottom), _) if !token.has_scripts() => {
                (self.regroup(top), self.regroup(bottom), 0)
            }
            (_, [slash, d, variable, _, ..]) if is_d(token) && slash.is(Mark::Slash) => {
                (vec![token.clone()], vec![d.clone(), variable.clone()], 3)
            }
            _ => return Ok(None),
        };
        let ([d, inside @ ..], [below, by]) = (&top[..], &bottom[..]) else { return Ok(None) };
        let order =
            if d.sup.is_empty() { Some(1) } else { text(&d.sup).and_then(|order| order.parse().ok()) };
        let Some(order) = order.filter(|order| is_d(d) && is_d(below) && *order <= HIGHEST_ORDER) else {
            return Ok(None);
        };
        let by = Token { sup: if order > 1 { Vec::new() } else { by.sup.clone() }, ..by.clone() };
        let Ok(variable @ Expr::Name(_)) = self.formula(&[by], token.span) else { return Ok(None) };
        let is_last = rest.get(used).is_none_or(is_sign);
        let could_be_quotient =
            !d.is(Mark::Partial) && self.model.declares("d") && (is_last || !inside.is_empty());
        let options = ["d as a parameter", "d as the sign of a derivative"];
        if could_be_quotient && self.choices.choose("derivative", &options) == 0 {
            return Ok(None);
        }
        *rest = &rest[used..];
        let marker = Name { text: "d ".into(), span: token.span };
        let body = self.with_bound(&marker, |reader| match inside {
            [] => {
                let length =
                    term(rest).iter().position(|token| token.is(Mark::Bar)).unwrap_or(term(rest).len());
                let (body, after) = rest.split_at(length);
                *rest = after;
                reader.derived(body, token.span)
            }
            _ => reader.derived(inside, token.span),
        })?;
        let (body, point) = body;
        let derivative =
            (0..order).fold(body, |body, _| call("diff", token.span, vec![body, variable.clone()]));
        if point.is_empty() {
            Ok(Some(derivative))
        } else {
            self.at_point(derivative, &point, token.span).map(Some)
        }
    }

    /// In `\frac{d}{ds}[f]_{s=0}` the value is taken after the derivative.
    fn derived(&mut self, body: &[Token], span: Span) -> Result<(Expr, Vec<Token>)> {
        let mut body = body.to_vec();
        let last = body.last_mut().filter(|last| matches!(last.kind, Kind::Bracketed(_)));
        let point = last.map(|last| std::mem::take(&mut last.sub)).unwrap_or_default();
        Ok((self.formula(&body, span)?, point))
    }
}

fn no_point(span: Span) -> Error {
    Error::new("only a symbol can have a subscript")
        .at(span)
        .hint("a value or a limit is written _{s=0} or _{s \\to 0}")
}

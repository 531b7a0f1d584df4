//! Sums, convolutions, products and brackets.

use std::borrow::Cow;

use super::symbol::{Symbol, bracket, plain_letter, text};
use super::{Reader, call, is_sign, is_times, take};
use crate::error::{Error, Result, Span};
use crate::limits;
use crate::syntax::build::{chain, quotient, raised, signed};
use crate::syntax::{Expr, Gap, Kind, Mark, Name, Token, decimal, too_deep};

const CONVOLUTIONS: [Mark; 4] = [Mark::Convolution, Mark::Stieltjes, Mark::Circled, Mark::Ring];

pub(super) fn has_convolution(tokens: &[Token]) -> bool {
    tokens.iter().any(|token| match &token.kind {
        Kind::Bracketed(inside) | Kind::Braced(inside) => has_convolution(inside),
        _ => token.is_any(&[Mark::Convolution, Mark::Stieltjes]),
    })
}

fn has_letter(formula: &Expr, letters: &[&str]) -> bool {
    matches!(formula, Expr::Entry(entry) if entry.time.is_some() && letters.contains(&entry.letter.text.as_str()))
}

impl Reader<'_> {
    /// `around` is the place to show if there are no tokens.
    pub(super) fn formula(&mut self, tokens: &[Token], around: Span) -> Result<Expr> {
        let tokens = self.regroup(&self.with_times_inside(tokens));
        self.terms(&mut &tokens[..], around)
    }

    /// `(f * g)(t)` as `(f(t) © g(t))`.
    fn with_times_inside<'t>(&self, tokens: &'t [Token]) -> Cow<'t, [Token]> {
        if !tokens.windows(2).any(|pair| pair.iter().all(|token| matches!(token.kind, Kind::Bracketed(_)))) {
            return Cow::Borrowed(tokens);
        }
        let is_between =
            |token: &Token| token.is_any(&CONVOLUTIONS) || token.is(Mark::Star) && !token.has_scripts();
        let (mut row, mut rest) = (Vec::new(), tokens);
        while let Some(token) = take(&mut rest, |_| true) {
            match (&token.kind, bracket(rest)) {
                (Kind::Bracketed(inside), Some((time, at)))
                    if self.mentions_time(at)
                        && inside.len() % 2 == 1
                        && inside.len() > 1
                        && inside.iter().skip(1).step_by(2).all(is_between)
                        && inside.iter().step_by(2).all(|function| Symbol::of(function).is_some())
                        && !self.mentions_time(inside) =>
                {
                    let with_time = |token: &Token| match token.kind {
                        Kind::Mark(Mark::Star) => vec![Token::new(Kind::Mark(Mark::Convolution), token.span)],
                        Kind::Mark(_) => vec![token.clone()],
                        _ => vec![token.clone(), time.clone()],
                    };
                    row.push(Token {
                        kind: Kind::Bracketed(inside.iter().flat_map(with_time).collect()),
                        ..token.clone()
                    });
                    rest = &rest[1..];
                }
                _ => row.push(token.clone()),
            }
        }
        Cow::Owned(row)
    }

    /// All that is left, as a sum.
    pub(super) fn terms(&mut self, rest: &mut &[Token], around: Span) -> Result<Expr> {
        let mut terms = Vec::new();
        while terms.is_empty() || !rest.is_empty() {
            let count = rest.iter().take_while(|token| is_sign(token)).count();
            let signs = &rest[..count];
            let minuses = signs.iter().filter(|sign| sign.is(Mark::Minus)).count();
            if let Some(sign) = signs.iter().find(|sign| sign.has_scripts() || minuses > 1) {
                let error = Error::new("it is unclear what this sign means");
                return Err(error.at(sign.span).hint("write one sign between two terms"));
            }
            *rest = &rest[count..];
            let term = self.convolution(rest, signs.last().map_or(around, |sign| sign.span))?;
            terms.push(signed(term, minuses == 1));
        }
        Ok(chain(terms, Expr::Sum))
    }

    pub(super) fn convolution(&mut self, rest: &mut &[Token], after: Span) -> Result<Expr> {
        let (mut parts, mut sign) = (vec![self.product(rest, after)?], None);
        while let Some(next) = take(rest, |token| token.is_any(&CONVOLUTIONS) || token.is(Mark::Star)) {
            parts.push(self.product(rest, next.span)?);
            sign = sign.or(Some(next));
        }
        let Some(sign) = sign else { return Ok(parts.remove(0)) };
        // The kernel says which convolution makes sense, and papers are careless about the sign.
        let (is_cumulative, is_density) = (has_letter(&parts[0], &["Q"]), has_letter(&parts[0], &["q"]));
        let is_stieltjes = match sign.kind {
            Kind::Mark(Mark::Stieltjes) if is_density => {
                self.choices.choose("convolution", &["Ⓢ as an ordinary convolution", "Ⓢ as Stieltjes'"]) == 1
            }
            Kind::Mark(Mark::Stieltjes) => true,
            Kind::Mark(Mark::Convolution) if is_cumulative => {
                self.choices.choose("convolution", &["© as a Stieltjes convolution", "© as an ordinary one"])
                    == 0
            }
            _ => is_cumulative,
        };
        Ok(Expr::call(if is_stieltjes { "sconv" } else { "conv" }, parts))
    }

    pub(super) fn product(&mut self, rest: &mut &[Token], after: Span) -> Result<Expr> {
        let outer = self.differential_at;
        let length = rest.iter().position(|next| is_sign(next) || next.is_any(&CONVOLUTIONS));
        self.place_differential(&rest[..length.unwrap_or(rest.len())]);
        let product = self.factors(rest, after);
        self.differential_at = outer;
        product
    }

    fn factors(&mut self, rest: &mut &[Token], after: Span) -> Result<Expr> {
        let mut previous = rest.first();
        let (mut factors, mut divisions) = (vec![self.factor(rest, after)?], 0);
        while let Some(next) = rest.first().filter(|next| !is_sign(next) && !next.is_any(&CONVOLUTIONS)) {
            if next.is(Mark::Star) && factors.last().is_some_and(|last| has_letter(last, &["q", "Q"])) {
                break;
            }
            if let Some(bar) = take(rest, |token| token.is(Mark::Bar) && !token.sub.is_empty()) {
                factors = vec![self.with_power(chain(factors, Expr::Product), bar)?];
                continue;
            }
            let divides = take(rest, |token| token.is(Mark::Slash) && !token.has_scripts()).is_some();
            // A line that breaks at a product often has the sign on both sides.
            let times = std::iter::from_fn(|| take(rest, is_times)).take(if divides { 0 } else { 2 }).count();
            if !divides && times == 0 {
                check_juxtaposition(previous, next)?;
            } else if times == 2 && !next.is(Mark::Times) {
                let error = Error::new("two signs of a product in a row").at(next.span);
                return Err(error.hint("a power is written `a^{2}`"));
            }
            (previous, divisions) = (rest.first(), divisions + usize::from(divides));
            match divides {
                true if divisions > limits::NESTING / 16 => return Err(too_deep().at(next.span)),
                true => {
                    factors = vec![quotient(chain(factors, Expr::Product), self.divisor(rest, next.span)?)]
                }
                false => factors.push(self.factor(rest, next.span)?),
            }
        }
        Ok(chain(factors, Expr::Product))
    }

    /// In `1/ab`, b may be above or below the line.
    fn divisor(&mut self, rest: &mut &[Token], after: Span) -> Result<Expr> {
        const OPTIONS: [&str; 2] =
            ["all factors after `/` as below the line", "one factor after `/` as below the line"];
        let mut previous = rest.first();
        let mut factors = vec![self.factor(rest, after)?];
        while let Some(next) = rest.first().filter(|next| !matches!(next.kind, Kind::Mark(_)))
            && self.choices.choose("divisor", &OPTIONS) == 0
        {
            check_juxtaposition(previous.replace(next), next)?;
            factors.push(self.factor(rest, next.span)?);
        }
        Ok(chain(factors, Expr::Product))
    }

    fn factor(&mut self, rest: &mut &[Token], after: Span) -> Result<Expr> {
        if let Some(density) = self.density(rest) {
            return Ok(density);
        }
        let token = take(rest, |_| true).ok_or_else(|| {
            Error::new("a formula is missing here")
                .at(after)
                .hint("complete it, or declare the claim `unreadable`")
        })?;
        let span = token.span;
        if let Some(derivative) = self.derivative(token, rest)? {
            return Ok(derivative);
        }
        if let Some(sum) = self.operator_applied(token, rest)? {
            return Ok(sum);
        }
        let factorial = |of: Expr| call("Gamma", span, vec![Expr::Sum(vec![of, Expr::integer(1)])]);
        let base = match &token.kind {
            Kind::Letter(_) | Kind::Word(_) | Kind::Accented(..) | Kind::Function(_) => {
                self.symbol(token, rest)?
            }
            Kind::Mark(Mark::Integral) => return self.integral(token, rest),
            Kind::Mark(Mark::Sum | Mark::Product) => return self.series(token, rest),
            Kind::Mark(Mark::Limit) => return self.limit(token, rest),
            Kind::Mark(Mark::Bar)
                if let Some(end) = rest.iter().position(|next| next.is(Mark::Bar))
                    && !token.has_scripts()
                    && rest[end].sub.is_empty() =>
            {
                let (inside, closing) = (self.formula(&rest[..end], span)?, &rest[end]);
                *rest = &rest[end + 1..];
                self.with_power(call("sqrt", span, vec![inside.raised_to(Expr::integer(2))]), closing)?
            }
            Kind::Binomial(top, bottom) => {
                let (all, some) = (self.formula(top, span)?, self.formula(bottom, span)?);
                let others = factorial(all.clone().minus(some.clone()));
                self.with_power(
                    quotient(factorial(all), Expr::Product(vec![factorial(some), others])),
                    token,
                )?
            }
            _ => {
                let base = self.nucleus(token)?;
                self.with_power(base, token)?
            }
        };
        match take(rest, |token| token.is_any(&[Mark::Factorial, Mark::Percent])) {
            Some(sign) if sign.is(Mark::Percent) => Ok(quotient(base, Expr::integer(100))),
            Some(sign) => self.with_power(factorial(base), sign),
            None => Ok(base),
        }
    }

    /// `(\frac{d}{dt} + \mu) P(t)`.
    fn operator_applied(&mut self, token: &Token, rest: &mut &[Token]) -> Result<Option<Expr>> {
        let Some((_, [first, others @ ..])) = bracket(std::slice::from_ref(token)) else { return Ok(None) };
        let Kind::Fraction(top, bottom) = &first.kind else { return Ok(None) };
        let is_partial = matches!((&top[..], &bottom[..]), ([d], [_, by]) if d.is(Mark::Partial) && plain_letter(by) == Some("t"));
        let is_operator =
            is_partial || text(top).as_deref() == Some("d") && text(bottom).as_deref() == Some("dt");
        if !is_operator || !others.first().is_some_and(is_sign) || !self.model.is_time("t") {
            return Ok(None);
        }
        let (weight, function) = (self.formula(others, token.span)?, self.factor(rest, token.span)?);
        let change = call("diff", token.span, vec![function.clone(), Expr::name("t")]);
        Ok(Some(Expr::sum([change, Expr::product([weight, function])])))
    }

    fn nucleus(&mut self, token: &Token) -> Result<Expr> {
        let span = token.span;
        Ok(match &token.kind {
            Kind::Mark(Mark::Infinity) => Expr::Name(Name { text: "inf".into(), span }),
            Kind::Number(digits) => Expr::Number(
                decimal(digits).map_err(|error| error.at(span).hint("write one point"))?.0,
                span.into(),
            ),
            Kind::Bracketed(inside) | Kind::Braced(inside) => self.formula(inside, span)?,
            Kind::Fraction(top, bottom) => quotient(self.formula(top, span)?, self.formula(bottom, span)?),
            Kind::Root(inside) => call("sqrt", span, vec![self.formula(inside, span)?]),
            Kind::Mark(Mark::Comma) => {
                let error = Error::new("a comma cannot stand inside a formula").at(span);
                return Err(error.hint("write decimals with a point, and one formula to a claim"));
            }
            _ => {
                return Err(Error::new("expected a symbol or a number here")
                    .at(span)
                    .hint("look for a lost term"));
            }
        })
    }

    /// Applies the scripts of a token that is no symbol: an exponent, or a value as in `[…]_{s=0}`.
    pub(super) fn with_power(&mut self, base: Expr, token: &Token) -> Result<Expr> {
        let base = if token.sub.is_empty() { base } else { self.at_point(base, &token.sub, token.span)? };
        self.raise(base, &token.sup)
    }

    pub(super) fn raise(&mut self, base: Expr, exponent: &[Token]) -> Result<Expr> {
        Ok(raised(base, self.optional(exponent)?))
    }

    pub(super) fn optional(&mut self, tokens: &[Token]) -> Result<Option<Expr>> {
        tokens.first().map(|first| self.formula(tokens, first.span)).transpose()
    }

    /// The last side without a bracket at its end that may be the equation's number.
    pub(super) fn unnumbered<'t>(&mut self, tokens: &'t [Token]) -> &'t [Token] {
        let [front @ .., before, last] = tokens else { return tokens };
        let is_numeral = |token: &Token| {
            matches!(token.kind, Kind::Number(_)) || token.is_any(&[Mark::Minus, Mark::Comma])
        };
        let is_label = !last.has_scripts()
            && bracket(std::slice::from_ref(last)).is_some_and(|(_, inside)| {
                inside.iter().all(is_numeral)
                    && text(&inside[..inside.len().min(1)])
                        .is_some_and(|first| !first.starts_with('0') && !first.is_empty())
            });
        let takes_argument = last.gap == Gap::None
            && !matches!(before.kind, Kind::Number(_) | Kind::Fraction(..) | Kind::Bracketed(_));
        let is_operand = matches!(before.kind, Kind::Mark(_)) && !before.is(Mark::Infinity);
        let options =
            ["the last bracket as the equation's number", "the last bracket as a part of the formula"];
        // After a symbol it is likelier to be an argument.
        let is_after_symbol = plain_letter(before).is_some() || before.has_scripts();
        let options = if is_after_symbol { [options[1], options[0]] } else { options };
        match is_label
            && !takes_argument
            && !is_operand
            && self.choices.choose("number", &options) == usize::from(is_after_symbol)
        {
            true => &tokens[..=front.len()],
            false => tokens,
        }
    }
}

/// Refuses the products without a sign that are likelier to be a lost script.
fn check_juxtaposition(left: Option<&Token>, right: &Token) -> Result<()> {
    let is_number = |row: &[Token]| matches!(row, [Token { kind: Kind::Number(_), .. }]);
    let (message, hint) = match (left.map(|left| &left.kind), &right.kind) {
        (_, Kind::Mark(_)) | (Some(Kind::Bracketed(_) | Kind::Fraction(..)), _) => return Ok(()),
        (_, Kind::Number(_)) => (
            "it is unclear whether this number is a factor or a script",
            "write `K_{10}` or `h^{10}` with braces, or a product with \\cdot",
        ),
        (Some(Kind::Number(_)), Kind::Fraction(top, bottom)) if is_number(top) && is_number(bottom) => {
            ("it is unclear whether this is a product or a mixed number", "write \\cdot or + between them")
        }
        _ => return Ok(()),
    };
    Err(Error::new(message).at(right.span).hint(hint))
}

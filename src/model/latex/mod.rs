//! Gives the marks of a LaTeX formula their meaning in one model: here the operators and brackets.

mod entry;
mod symbol;
mod words;

use std::collections::HashSet;

use super::Model;
use crate::error::{Error, Result, Span};
use crate::limits;
use crate::syntax::build::{chain, quotient, raised, signed};
use crate::syntax::{Call, Expr, Kind, Mark, Name, Token, decimal, latex_tokens, too_deep};

pub(super) use symbol::abbreviation_name;

pub(super) struct Reader<'m> {
    model: &'m Model,
    stems: &'m HashSet<String>,
    /// The variables of the integrals around the part that is being read.
    bound: Vec<String>,
}

pub(super) use words::stems;

impl<'m> Reader<'m> {
    pub fn new(model: &'m Model, stems: &'m HashSet<String>) -> Reader<'m> {
        Reader { model, stems, bound: Vec::new() }
    }

    /// The sides of `a = b = c`, which begins at byte `offset` of the file.
    pub fn sides(&mut self, text: &str, offset: usize) -> Result<Vec<Expr>> {
        let mut tokens = latex_tokens(text, offset)?;
        // A displayed formula ends with its sentence's punctuation.
        tokens.pop_if(|last| last.is(Mark::Comma) || last.is(Mark::Stop));
        let whole = Span { start: offset.saturating_sub(1), end: offset + text.len() + 1 };
        tokens.split(|token| token.is(Mark::Equals)).map(|side| self.formula(side, whole)).collect()
    }

    /// `around` is the place to show if there are no tokens.
    fn formula(&mut self, tokens: &[Token], around: Span) -> Result<Expr> {
        let tokens = self.regroup(tokens)?;
        let (mut rest, mut terms) = (&tokens[..], Vec::new());
        while terms.is_empty() || !rest.is_empty() {
            let count = rest.iter().take_while(|token| is_sign(token)).count();
            let signs = &rest[..count];
            let minuses = signs.iter().filter(|sign| sign.is(Mark::Minus)).count();
            if let Some(sign) = signs.iter().find(|sign| sign.has_scripts() || minuses > 1) {
                let error = Error::new("it is unclear what this sign means");
                return Err(error.at(sign.span).hint("write one sign between two terms"));
            }
            rest = &rest[count..];
            let term = self.convolution(&mut rest, signs.last().map_or(around, |sign| sign.span))?;
            terms.push(signed(term, minuses == 1));
        }
        Ok(chain(terms, Expr::Sum))
    }

    fn convolution(&mut self, rest: &mut &[Token], after: Span) -> Result<Expr> {
        let mut parts = vec![self.product(rest, after)?];
        while let Some(sign) = take(rest, |token| token.is(Mark::Convolution)) {
            parts.push(self.product(rest, sign.span)?);
        }
        Ok(chain(parts, |parts| Expr::call("conv", parts)))
    }

    fn product(&mut self, rest: &mut &[Token], after: Span) -> Result<Expr> {
        let mut previous = rest.first();
        let (mut factors, mut divisions, mut divided) = (vec![self.factor(rest, after)?], 0, false);
        while let Some(next) = rest.first().filter(|next| !is_sign(next) && !next.is(Mark::Convolution)) {
            let divides = take(rest, |token| token.is(Mark::Slash) && !token.has_scripts()).is_some();
            // A line that breaks at a product often has the sign on both sides.
            let times = std::iter::from_fn(|| take(rest, is_times)).take(if divides { 0 } else { 2 }).count();
            if !divides && times == 0 {
                check_juxtaposition(previous, next, divided)?;
            } else if times == 2 && !next.is(Mark::Times) {
                return Err(Error::new("two signs of a product in a row")
                    .at(next.span)
                    .hint("a power is written `a^{2}`"));
            }
            (previous, divided, divisions) = (rest.first(), divides, divisions + usize::from(divides));
            let factor = self.factor(rest, next.span)?;
            match divides {
                true if divisions > limits::NESTING / 16 => return Err(too_deep().at(next.span)),
                true => factors = vec![quotient(chain(factors, Expr::Product), factor)],
                false => factors.push(factor),
            }
        }
        Ok(chain(factors, Expr::Product))
    }

    fn factor(&mut self, rest: &mut &[Token], after: Span) -> Result<Expr> {
        let token = take(rest, |_| true).ok_or_else(|| {
            Error::new("a formula is missing here")
                .at(after)
                .hint("complete it, or declare the claim `unreadable`")
        })?;
        let span = token.span;
        let base = match &token.kind {
            Kind::Letter(_) | Kind::Word(_) | Kind::Accented(..) | Kind::Function(_) => {
                return self.symbol(token, rest);
            }
            Kind::Mark(Mark::Integral) => return self.integral(token, rest),
            Kind::Mark(Mark::Infinity) => Expr::Name(Name { text: "inf".into(), span }),
            Kind::Number(digits) => Expr::Number(decimal(digits).map_err(|error| error.at(span))?.0, span),
            Kind::Bracketed(inside) => self.formula(inside, span)?,
            Kind::Fraction(top, bottom) => quotient(self.formula(top, span)?, self.formula(bottom, span)?),
            Kind::Root(inside) => call("sqrt", span, vec![self.formula(inside, span)?]),
            Kind::Mark(Mark::Comma) => {
                let error = Error::new("a comma cannot stand inside a formula").at(span);
                return Err(error.hint("write decimals with a point, and one formula to a claim"));
            }
            Kind::Mark(_) => {
                return Err(Error::new("expected a symbol or a number here")
                    .at(span)
                    .hint("look for a lost term"));
            }
        };
        self.with_power(base, token)
    }

    /// Applies the scripts of a token that can only have an exponent.
    fn with_power(&mut self, base: Expr, token: &Token) -> Result<Expr> {
        if !token.sub.is_empty() {
            return Err(Error::new("only a symbol can have a subscript")
                .at(token.span)
                .hint("write its value out"));
        }
        self.raise(base, &token.sup)
    }

    fn raise(&mut self, base: Expr, exponent: &[Token]) -> Result<Expr> {
        Ok(raised(base, self.optional(exponent)?))
    }

    fn optional(&mut self, tokens: &[Token]) -> Result<Option<Expr>> {
        tokens.first().map(|first| self.formula(tokens, first.span)).transpose()
    }

    /// `\int f(t) dt` or `\int f(t) dG(t)`. Without limits it is over all times.
    fn integral(&mut self, sign: &Token, rest: &mut &[Token]) -> Result<Expr> {
        let mut open = 1;
        let mut closes = |at: usize| {
            let found = self.differential(&rest[at..]);
            open += i64::from(rest[at].is(Mark::Integral)) - i64::from(found.is_some());
            found.filter(|_| open == 0).map(|found| (at, found))
        };
        let Some((end, (variable, law))) = (0..rest.len()).find_map(&mut closes) else {
            return Err(Error::new("this integral has no differential")
                .at(sign.span)
                .hint("end it with `dt` or `dG(t)`"));
        };
        if self.bound.len() >= limits::NESTING / 16 {
            return Err(too_deep().at(sign.span));
        }
        let (body, after) = rest.split_at(end);
        *rest = &after[2 + usize::from(law.is_some())..];
        let body = body.split_last().filter(|(last, _)| is_times(last)).map_or(body, |(_, body)| body);
        let low = self.optional(&sign.sub)?.unwrap_or_else(|| Expr::integer(0));
        let high = self.optional(&sign.sup)?.unwrap_or_else(|| Expr::name("inf"));
        self.bound.push(variable.text.clone());
        let body = self.optional(body);
        self.bound.pop();
        let args = [body?.unwrap_or_else(|| Expr::integer(1)), Expr::Name(variable), low, high];
        Ok(call("integral", sign.span, args.into_iter().chain(law).collect()))
    }

    /// The variable and the law, if the tokens begin with `dt` or `dG(t)`.
    fn differential(&self, tokens: &[Token]) -> Option<(Name, Option<Expr>)> {
        let [d, next, after @ ..] = tokens else { return None };
        let is_upright = matches!(d.kind, Kind::Word(_));
        let variable = |token: &Token| {
            let text = symbol::plain_letter(token)?;
            (is_upright || text == "t" || !self.model.declares(text))
                .then(|| Name { text: text.into(), span: token.span })
        };
        let is_factor = !is_upright && !next.joined && self.model.declares("d");
        if symbol::plain_letter(d) != Some("d") || is_factor {
            return None;
        }
        match (self.distribution(next), after.first()) {
            (Some(law), Some(argument @ Token { kind: Kind::Bracketed(inside), .. }))
                if !argument.has_scripts() =>
            {
                Some((variable(inside.first().filter(|_| inside.len() == 1)?)?, Some(law)))
            }
            _ => Some((variable(next)?, None)),
        }
    }
}

fn take<'t>(rest: &mut &'t [Token], wanted: impl Fn(&Token) -> bool) -> Option<&'t Token> {
    let (first, others) = rest.split_first().filter(|(first, _)| wanted(first))?;
    *rest = others;
    Some(first)
}

fn is_sign(token: &Token) -> bool {
    token.is(Mark::Plus) || token.is(Mark::Minus)
}

fn is_times(token: &Token) -> bool {
    matches!(token.kind, Kind::Mark(Mark::Times | Mark::Stop | Mark::Star)) && !token.has_scripts()
}

fn call(name: &str, span: Span, args: Vec<Expr>) -> Expr {
    Expr::Call(Box::new(Call { name: Name { text: name.into(), span }, primes: 0, args }))
}

/// Refuses the products without a sign that have another reading.
fn check_juxtaposition(left: Option<&Token>, right: &Token, after_divisor: bool) -> Result<()> {
    let is_number = |row: &[Token]| matches!(row, [Token { kind: Kind::Number(_), .. }]);
    let (message, hint) = match (left.map(|left| &left.kind), &right.kind) {
        (_, Kind::Mark(mark)) if *mark != Mark::Integral => return Ok(()),
        _ if after_divisor => {
            ("it is unclear whether this factor is under the `/`", "use \\frac{…}{…}, or brackets")
        }
        (Some(Kind::Bracketed(_) | Kind::Fraction(..)), _) => return Ok(()),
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

//! Functions that every paper has: `\exp`, `\log`, `\Gamma`, `E[…]`, `Var(T)` and `L.T.[…]`.

use super::symbol::{Symbol, bracket, plain_letter, text};
use super::{Reader, call};
use crate::error::{Result, Span};
use crate::model::{FUNCTIONS, MEASURE_FUNCTIONS, WAVES};
use crate::syntax::{Expr, Kind, Mark, Name, Token};

impl Reader<'_> {
    pub(super) fn function(&mut self, symbol: &Symbol, rest: &mut &[Token]) -> Result<Option<Expr>> {
        let (name, span) = (symbol.base, symbol.token.span);
        let is_free = matches!(symbol.token.kind, Kind::Function(_))
            || (!self.model.declares(name) && self.model.clock(name).is_none());
        let is_plain =
            symbol.accent.is_none() && symbol.token.sub.is_empty() && symbol.stars + symbol.primes == 0;
        if is_free && is_plain && ["log", "ln"].contains(&name) && self.model.clock("log").is_none() {
            let logarithm = self.logarithm(symbol, rest)?;
            return self.raise(logarithm, &symbol.token.sup).map(Some);
        }
        if symbol.token.has_scripts() || symbol.accent.is_some() {
            let is_exp = is_plain && (name == "exp" || name == "e" && !self.model.declares("e"));
            let outer = std::mem::replace(&mut self.is_in_exponent, true);
            let exponent = is_exp.then(|| self.formula(&symbol.token.sup, span));
            self.is_in_exponent = outer;
            return exponent.map(|exponent| Ok(call("exp", span, vec![exponent?]))).transpose();
        }
        if let Some(transform) = self.laplace(symbol, rest)? {
            return Ok(Some(transform));
        }
        let Some((argument, inside)) = bracket(rest) else { return Ok(None) };
        let meaning = if name == "E" {
            let Some(moment) = self.moment(inside, span)? else { return Ok(None) };
            moment
        } else if is_free && name == "Var" {
            let Some(variance) = self.variance(inside, span) else { return Ok(None) };
            variance
        } else if is_free && name == "exp" {
            return self.of_next("exp", span, rest).map(Some);
        } else if is_free && MEASURE_FUNCTIONS.contains(&name) {
            let tag = text(inside)
                .ok_or_else(|| symbol.error(format!("`{name}` takes one name"), "write it in \\mathrm{…}"))?;
            call(name, span, vec![Expr::Name(Name { text: tag, span: argument.span })])
        } else if is_free
            && (WAVES.contains(&name) || FUNCTIONS.iter().any(|(function, ..)| *function == name))
        {
            let args =
                inside.split(|token| token.is(Mark::Comma)).map(|arg| self.formula(arg, argument.span));
            call(name, span, args.collect::<Result<_>>()?)
        } else {
            return Ok(None);
        };
        self.applied(meaning, &[], rest)
    }

    /// Without brackets it takes one symbol, and only where nothing more could belong to it.
    fn logarithm(&mut self, symbol: &Symbol, rest: &mut &[Token]) -> Result<Expr> {
        let ends = |next: &Token| matches!(next.kind, Kind::Mark(_) | Kind::Function(_));
        if bracket(rest).is_none() && (rest.is_empty() || !rest.get(1).is_none_or(ends)) {
            return Err(symbol.error(
                "it is not clear how far this logarithm reaches".to_owned(),
                "put its argument in brackets",
            ));
        }
        self.of_next("log", symbol.token.span, rest)
    }

    /// `exp` or `log` of the token that comes next, whose exponent may be inside the function or outside.
    fn of_next(&mut self, function: &'static str, span: Span, rest: &mut &[Token]) -> Result<Expr> {
        let (next, is_bracketed) = (&rest[0], bracket(rest).is_some());
        *rest = &rest[1..];
        // Nobody raises an exponential, so copula papers print exp[…]^{1/θ} for the root inside.
        let is_inside_first = function == "exp" || !is_bracketed;
        let mut options =
            ["outside", "inside"].map(|place| format!("the power after {function} as {place} it"));
        options.rotate_left(is_inside_first.into());
        let is_inside =
            !next.sup.is_empty() && (self.choices.choose(function, &options) == 0) == is_inside_first;
        let mut argument = next.clone();
        let mut outside = Token::new(Kind::Bracketed(Vec::new()), next.span);
        if !is_inside {
            outside.sup = std::mem::take(&mut argument.sup);
        }
        if is_bracketed {
            outside.sub = std::mem::take(&mut argument.sub);
        }
        let outer = self.is_in_exponent;
        self.is_in_exponent |= function == "exp";
        let argument = self.formula(&[argument], next.span);
        self.is_in_exponent = outer;
        self.with_power(call(function, span, vec![argument?]), &outside)
    }

    /// The inside of `Var(T)`.
    fn variance(&self, inside: &[Token], span: Span) -> Option<Expr> {
        let [time] = inside else { return None };
        let mean = self.time_to_failure(&Symbol::of(time).filter(|_| time.sup.is_empty())?)?;
        (mean == Expr::name("MTSF")).then(|| call("variance_to", span, vec![Expr::name("down")]))
    }

    /// `L.T.[f(t)]`, `GT[f(t)]` or `L\{f(t)\}`.
    fn laplace(&mut self, symbol: &Symbol, rest: &mut &[Token]) -> Result<Option<Expr>> {
        let length = rest
            .iter()
            .take(3)
            .take_while(|token| token.is(Mark::Stop) || plain_letter(token) == Some("T"))
            .count();
        let name = format!("{}{}", symbol.base, text(&rest[..length]).unwrap_or_default()).replace('.', "");
        match bracket(&rest[length..]) {
            Some((place, inside))
                if ["L", "LT", "GT"].contains(&&*name)
                    && !self.model.declares(symbol.base)
                    && self.model.clock(&name).is_none()
                    && inside.len() > 1 =>
            {
                *rest = &rest[length..];
                let function = self.formula(inside, place.span)?;
                self.applied(call("laplace", place.span, vec![function]), &[], rest)
            }
            _ => Ok(None),
        }
    }

    /// The inside of `E[G_1]`, `E[G_1^2]` or `E(T_0)`.
    fn moment(&mut self, inside: &[Token], span: Span) -> Result<Option<Expr>> {
        let inside = self.regroup(inside);
        let [token] = &inside[..] else { return Ok(None) };
        let Some(symbol) = Symbol::of(token).filter(|symbol| symbol.accent.is_none()) else {
            return Ok(None);
        };
        let Some(clock) = self.clock_name(&symbol) else {
            return Ok(self.time_to_failure(&symbol).filter(|_| token.sup.is_empty()));
        };
        let order = self.optional(&token.sup)?;
        let function = if order.is_some() { "moment" } else { "mean" };
        Ok(Some(call(function, span, std::iter::once(Expr::Name(clock)).chain(order).collect())))
    }
}

//! The functions of a clock's law: `G(t)`, `\bar G(t)`, `g(t)`, and their transforms.

use super::symbol::{Symbol, bracket, lone_argument, text};
use super::{Reader, call};
use crate::error::Result;
use crate::model::Law;
use crate::syntax::{Call, Expr, Mark, Name, Token};

const HIGHEST_ORDER: usize = 1000;

impl Reader<'_> {
    pub(super) fn clock_name(&self, symbol: &Symbol) -> Option<Name> {
        symbol.stems().into_iter().find(|stem| self.model.clock(stem).is_some()).map(|stem| symbol.name(stem))
    }

    /// The clock whose density the symbol is: `g_1` for G1, and `m` for M although `m_{01}` is a mean time.
    fn clock_of_density(&self, symbol: &Symbol, rest: &[Token]) -> Option<Name> {
        let is_function = symbol.is_transform()
            || lone_argument(rest).is_some_and(|at| self.is_time(&at) && !self.is_in_exponent);
        let is_taken =
            |stem: &str| self.model.declares(stem) || self.is_time(stem) || self.model.is_reserved(stem);
        let is_free = |stem: &&String| {
            (is_function || !is_taken(stem)) && stem.starts_with(|c: char| c.is_ascii_lowercase())
        };
        let capital = |stem: &String| stem[..1].to_ascii_uppercase() + &stem[1..];
        let clock = symbol
            .stems()
            .iter()
            .filter(is_free)
            .map(capital)
            .find(|name| self.model.clock(name).is_some())?;
        (self.model.density_name(&clock).is_some() || !self.is_entry(symbol)).then(|| symbol.name(clock))
    }

    /// The `G_1` of `dG_1(t)`, or the `Q_{01}` of `dQ_{01}(t)`.
    pub(super) fn distribution(&self, token: &Token) -> Option<Expr> {
        let symbol = Symbol::of(token)
            .filter(|s| s.accent.is_none() && s.power.is_empty() && s.stars + s.primes == 0)?;
        match self.clock_name(&symbol) {
            Some(clock) => symbol.list.is_none().then_some(Expr::Name(clock)),
            None => self
                .indexed(&symbol)
                .ok()?
                .into_iter()
                .find(|entry| entry.letter.text == "Q")
                .map(|entry| Expr::Entry(Box::new(entry))),
        }
    }

    /// `\bar K_1(t | x) g_1(x)`, to be integrated over the failure time x: the survival function of a correlated repair.
    pub(super) fn unconditional(&mut self, integrand: &[Token]) -> Result<Option<Expr>> {
        let [law, _, _, _] = integrand else { return Ok(None) };
        let (Some(symbol), Some((place, [time, bar, _]))) = (Symbol::of(law), bracket(&integrand[1..]))
        else {
            return Ok(None);
        };
        let mut clocks = self.model.clocks.iter().filter(|clock| {
            let number = clock.name.text.trim_start_matches(|c: char| !c.is_ascii_digit());
            matches!(clock.law, Law::Bve { .. }) && symbol.sub.as_deref() == Some(number)
        });
        let (Some(clock), None, true) = (clocks.next(), clocks.next(), bar.is(Mark::Bar)) else {
            return Ok(None);
        };
        let function = match symbol.accent {
            Some("bar") => "survival",
            _ if symbol.base.starts_with(char::is_uppercase) => "cdf",
            _ => "pdf",
        };
        self.choices.assume(&format!("the average over the failure time as the law of {}", clock.name));
        let time = self.formula(std::slice::from_ref(time), place.span)?;
        Ok(Some(call(function, law.span, vec![Expr::Name(symbol.name(&clock.name.text)), time])))
    }

    pub(super) fn clock(&mut self, symbol: &Symbol, rest: &mut &[Token]) -> Result<Option<Expr>> {
        let own = self.clock_name(symbol);
        let is_density = own.is_none() || (symbol.stars == 1 && symbol.base.starts_with(char::is_lowercase));
        let Some(clock) = own.or_else(|| self.clock_of_density(symbol, rest)) else { return Ok(None) };
        let Some((argument, inside)) = bracket(rest) else {
            let is_other = self.is_entry(symbol)
                || symbol.base == self.model.variable()
                || symbol.stems().iter().any(|stem| self.model.declares(&symbol.decorated(stem, None)));
            let error = || {
                symbol.error(
                    format!("the law of {clock} lacks its argument"),
                    "for example: \\tilde{G}_1(\\alpha)",
                )
            };
            return if is_other { Ok(None) } else { Err(error()) };
        };
        let at = self.formula(inside, argument.span)?;
        let symbol = self.unblurred(symbol, is_density);
        let is_in_time = symbol.is_transform()
            && self.bound.is_empty()
            && matches!(&at, Expr::Name(name) if self.model.is_time(&name.text));
        let options = ["the t of a transform as it is printed", "the t of a transform as s"];
        let at = if is_in_time && self.choices.choose("variable", &options) == 1 {
            Expr::name(self.model.variable())
        } else {
            at
        };
        let order = symbol
            .list
            .as_ref()
            .map(|list| list.parse().ok().filter(|order| (1..=HIGHEST_ORDER).contains(order)));
        let transform = |primes: usize| {
            Expr::Call(Box::new(Call { name: clock.clone(), primes, args: vec![at.clone()] }))
        };
        let in_time = |function| call(function, clock.span, vec![Expr::Name(clock.clone()), at.clone()]);
        let meaning = match (is_density, symbol.accent, symbol.stars, symbol.primes, order) {
            (_, Some("tilde" | "hat"), 0, ..)
            | (false, None, 2, ..)
            | (true, None, 1, ..)
            | (true, Some("bar"), 0, ..)
                if order != Some(None) =>
            {
                transform(symbol.primes + order.flatten().unwrap_or(0))
            }
            (false, None, 1, 0, None) => {
                let options = [
                    format!("{clock}* as the Laplace-Stieltjes transform"),
                    format!("{clock}* as the Laplace transform"),
                ];
                if self.choices.choose("star", &options) == 0 {
                    transform(0)
                } else {
                    transform(0).over(at.clone())
                }
            }
            (false, None, 1, primes, None) => {
                self.choices.assume(&format!("{clock}* as the Laplace-Stieltjes transform"));
                self.choices.is_doubtful = true;
                transform(primes)
            }
            (false, Some("bar"), 1, 0, None) => Expr::integer(1).minus(transform(0)).over(at.clone()),
            (false, Some("bar"), 0, 0, None) => in_time("survival"),
            (false, None, 0, 0, None) => in_time("cdf"),
            (false, None, 0, 1, None) | (true, None, 0, 0, None) => in_time("pdf"),
            _ => {
                let hint = "the Laplace-Stieltjes transform is written \\tilde{G}(s), G^{**}(s) or g^*(s)";
                return Err(
                    symbol.error(format!("it is unclear which function of the law of {clock} this is"), hint)
                );
            }
        };
        self.applied(meaning, &symbol.power, rest)
    }

    /// Recognisers turn the tilde of a transform into a ring or a raised 0, at times with a prime.
    fn unblurred<'t>(&mut self, symbol: &Symbol<'t>, is_density: bool) -> Symbol<'t> {
        let is_nought = symbol.list.as_deref() == Some("0") || text(&symbol.power).as_deref() == Some("0");
        if !is_nought && symbol.accent != Some("ring") && (is_density || symbol.blurred == 0) {
            return symbol.clone();
        }
        self.choices.assume("a ring or a raised 0 as the tilde of a transform");
        let options =
            ["a prime beside the ring as a part of the tilde", "a prime beside the ring as a derivative"];
        let primes =
            if symbol.primes > 0 && self.choices.choose("prime", &options) == 1 { symbol.primes } else { 0 };
        let power = if is_nought { Vec::new() } else { symbol.power.clone() };
        Symbol { accent: Some("tilde"), stars: 0, primes, list: None, power, ..symbol.clone() }
    }
}

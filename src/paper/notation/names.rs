//! A symbol as a function, one of the paper's abbreviations, a name of the model, or a stranger.

use super::symbol::{Symbol, bracket, lone_argument, plain_letter, text};
use super::{Reader, Strangers, call, take};
use crate::error::{Error, Result};
use crate::model::{ClockId, Law, Time};
use crate::syntax::{Expr, Kind, Mark, Token};

impl Reader<'_> {
    pub(super) fn symbol(&mut self, token: &Token, rest: &mut &[Token]) -> Result<Expr> {
        let symbol = Symbol::of(token).ok_or_else(|| Error::new("expected a symbol").at(token.span))?;
        if self.lacks_its_time(&symbol, rest) {
            // In discrete time the papers also mean t - 1.
            self.choices.is_doubtful |= self.model.time != Time::Continuous;
            let time = vec![Token::new(Kind::Letter("t".into()), token.span)];
            return self.symbol(token, &mut &[Token::new(Kind::Bracketed(time), token.span)][..]);
        }
        // In this order: an abbreviation shadows the field's notation, and so does a parameter.
        let readings = [
            Self::function,
            Self::lent_letter,
            Self::abbreviation,
            Self::labelled_measure,
            Self::clock,
            Self::declared,
            Self::measure,
            Self::entry,
            Self::part,
            Self::custom,
        ];
        for reading in readings {
            if let Some(meaning) = reading(self, &symbol, rest)? {
                return Ok(meaning);
            }
        }
        self.stranger(&symbol, rest)
    }

    /// Whether the symbol is a function of time beside a convolution, and is printed without its `(t)`.
    fn lacks_its_time(&self, symbol: &Symbol, rest: &[Token]) -> bool {
        let is_function = ["q", "Q", "Z", "M", "W", "R", "B", "V", "phi"].contains(&symbol.base)
            || self.model.measure(symbol.base).is_some();
        let has_argument = lone_argument(rest).is_some()
            || bracket(rest).is_some_and(|(_, inside)| self.mentions_time(inside));
        self.is_convolved
            && is_function
            && self.model.is_time("t")
            && !(has_argument || symbol.is_transform() || symbol.token.sub.is_empty())
            && !symbol.stems().iter().any(|stem| self.model.declares(stem))
    }

    /// Takes the bracket that comes next as the argument of `meaning`, and applies both exponents.
    pub(super) fn applied(
        &mut self,
        meaning: Expr,
        power: &[Token],
        rest: &mut &[Token],
    ) -> Result<Option<Expr>> {
        let meaning = self.raise(meaning, power)?;
        match take(rest, |_| true) {
            Some(argument) => self.with_power(meaning, argument).map(Some),
            None => Ok(Some(meaning)),
        }
    }

    pub(super) fn is_time(&self, name: &str) -> bool {
        self.model.is_time(name) || self.bound.iter().any(|variable| variable == name)
    }

    /// Tells `Z_0(t - 1)` from the product `Z_0(1 - q_{11})`.
    pub(super) fn mentions_time(&self, tokens: &[Token]) -> bool {
        tokens.iter().any(|token| plain_letter(token).is_some_and(|name| self.is_time(name)))
            && !tokens.iter().any(|token| token.is(Mark::Integral))
    }

    /// Where a transform gives its total: s = 0, or h = 1.
    pub(super) fn limit_point(&self) -> &'static str {
        if self.model.time == Time::Continuous { "0" } else { "1" }
    }

    /// `transform` with its derivatives taken, at the argument that comes next, if one does.
    pub(super) fn transform_at(
        &mut self,
        transform: Expr,
        symbol: &Symbol,
        rest: &mut &[Token],
    ) -> Result<Option<Expr>> {
        let (span, variable) = (symbol.token.span, Expr::name(self.model.variable()));
        let derived =
            (0..symbol.primes.min(8)).fold(transform, |of, _| call("diff", span, vec![of, variable.clone()]));
        let argument = match bracket(rest) {
            Some((place, inside)) if self.is_argument(inside) => self.formula(inside, place.span)?,
            _ => return self.raise(derived, &symbol.power).map(Some),
        };
        let meaning = if argument == variable {
            derived
        } else {
            call("limit", span, vec![derived, variable, argument])
        };
        self.applied(meaning, &symbol.power, rest)
    }

    /// Tells the argument in `q^*(s + \theta)` from the factor in `q^*(1 - q_{11}^*)`.
    fn is_argument(&mut self, inside: &[Token]) -> bool {
        let is_plain = |token: &Token| match (&token.kind, Symbol::of(token)) {
            (_, Some(symbol)) => {
                let is_known =
                    |stem: &String| self.model.abbreviation(stem).is_none() && self.model.declares(stem);
                !symbol.is_transform()
                    && (symbol.base == self.model.variable() || symbol.stems().iter().any(is_known))
            }
            (kind, None) => matches!(kind, Kind::Number(_) | Kind::Mark(_)),
        };
        let [argument, factor] =
            ["a bracket after a transform as its argument", "a bracket after a transform as a factor"];
        match inside.iter().any(|token| plain_letter(token) == Some(self.model.variable())) {
            _ if !inside.iter().all(is_plain) => false,
            _ if inside.len() == 1 => true,
            true if self.model.time == Time::Continuous => {
                self.choices.choose("argument", &[argument, factor]) == 0
            }
            _ => self.choices.choose("factor", &[factor, argument]) == 1,
        }
    }

    /// The abbreviation in force for a printed name.
    fn defined(&self, symbol: &Symbol, name: String) -> Option<Expr> {
        let name = self.context.renamed.get(&name).cloned().unwrap_or(name);
        self.model.abbreviation(&name).map(|_| Expr::Name(symbol.name(name)))
    }

    fn abbreviation(&mut self, symbol: &Symbol, rest: &mut &[Token]) -> Result<Option<Expr>> {
        let labelled =
            symbol.label().map(|label| (Some(label), Symbol { power: Vec::new(), ..symbol.clone() }));
        for (label, symbol) in
            labelled.into_iter().chain(symbol.list.is_none().then(|| (None, symbol.clone())))
        {
            for stem in symbol.stems() {
                if let Some(meaning) =
                    self.abbreviated(&symbol, &|symbol| symbol.decorated(&stem, label.as_deref()), rest)?
                {
                    return Ok(Some(meaning));
                }
            }
        }
        Ok(None)
    }

    /// The symbol itself if it is defined; else its value, derivative or transform, if the function is.
    fn abbreviated(
        &mut self,
        symbol: &Symbol,
        spelt: &dyn Fn(&Symbol) -> String,
        rest: &mut &[Token],
    ) -> Result<Option<Expr>> {
        let (argument, variable, span) = (lone_argument(rest), self.model.variable(), symbol.token.span);
        let (name, underived) = (spelt(symbol), spelt(&Symbol { primes: 0, ..symbol.clone() }));
        if let Some(exact) =
            argument.as_ref().and_then(|argument| self.defined(symbol, format!("{name}({argument})")))
        {
            return self.applied(exact, &symbol.power, rest);
        }
        // Papers drop the argument of a transform "for brevity", and put it back at will.
        let in_full = self.defined(symbol, format!("{underived}({variable})"));
        let is_function = symbol.is_transform() || argument.as_ref().is_some_and(|at| !self.is_time(at));
        if let Some(transform) = in_full
            .filter(|_| is_function)
            .or(self.defined(symbol, underived).filter(|_| symbol.is_transform()))
        {
            return self.transform_at(transform, symbol, rest);
        }
        let untransformed = Symbol {
            primes: 0,
            stars: 0,
            accent: symbol.accent.filter(|accent| *accent != "tilde"),
            ..symbol.clone()
        };
        match (self.defined(symbol, format!("{}(t)", spelt(&untransformed))), bracket(rest)) {
            (Some(function), _) if symbol.is_transform() => {
                let transform = call("laplace", span, vec![function]);
                let factor = symbol.is_stieltjes().then(|| Expr::name(variable));
                return self.transform_at(Expr::product(factor.into_iter().chain([transform])), symbol, rest);
            }
            (Some(function), Some((place, inside)))
                if symbol.primes == 0 && (argument.is_some() || self.mentions_time(inside)) =>
            {
                let time = self.formula(inside, place.span)?;
                return self.applied(
                    call("limit", span, vec![function, Expr::name("t"), time]),
                    &symbol.power,
                    rest,
                );
            }
            _ => {}
        }
        match (self.defined(symbol, name.clone()), &argument) {
            (Some(_), _) if self.aliased(&name).is_some() && argument.is_some() => Ok(None),
            (Some(_), Some(_)) if self.context.strangers != Strangers::Refused => Ok(None),
            (Some(_), Some(argument)) => {
                let message = format!("`{name}` is defined, but `{name}({argument})` is not");
                Err(symbol.error(message, "define that too, or write a product with \\cdot"))
            }
            (Some(meaning), None) => self.raise(meaning, &symbol.power).map(Some),
            _ => Ok(None),
        }
    }

    /// A parameter, a shorthand, a measure, or a variable.
    fn declared(&mut self, symbol: &Symbol, rest: &mut &[Token]) -> Result<Option<Expr>> {
        let is_known = |name: &String| {
            self.model.declares(name) && self.model.abbreviation(name).is_none()
                || self.is_time(name)
                || [self.model.variable(), "R", "pi"].contains(&name.as_str())
        };
        let Some(name) = symbol.stems().iter().map(|stem| symbol.decorated(stem, None)).find(is_known) else {
            return Ok(None);
        };
        let is_measure = name == "R" && !self.model.declares("R") || self.model.measure(&name).is_some();
        let is_timed = bracket(rest).is_some_and(|(_, inside)| self.mentions_time(inside));
        // In `A(T)` the parameter says what the measure depends on.
        if is_measure && name != "R" && lone_argument(rest).is_some_and(|at| self.model.param(&at).is_some())
        {
            return self.applied(Expr::Name(symbol.name(name)), &symbol.power, rest);
        }
        if is_measure && (is_timed || lone_argument(rest).is_some()) {
            return Ok(None);
        }
        let is_function = lone_argument(rest)
            .is_some_and(|argument| self.is_time(&argument) || argument == self.model.variable());
        if (is_function || symbol.list.is_some()) && self.is_entry(symbol) {
            return Ok(None);
        }
        if self.is_sojourn_time(symbol, &name) {
            return Ok(None);
        }
        let is_numbered =
            symbol.list.as_ref().is_some_and(|list| list.starts_with(|c: char| c.is_ascii_digit()));
        // In an exponent, `\beta(t)` can only be a product.
        if (is_function && !self.is_in_exponent)
            || is_numbered
            || (symbol.list.is_some() && symbol.stars + symbol.primes > 0)
        {
            let message = format!("`{name}` is a number, but is written here as a function");
            return Err(symbol.error(message, "remove the brackets, or `define` the symbol as it is printed"));
        }
        let power = if symbol.list.is_some() { &symbol.token.sup } else { &symbol.power };
        self.raise(Expr::Name(symbol.name(name)), power).map(Some)
    }

    /// `\mu_1` may be a mean sojourn time, where the model has that name only for the law of a case.
    fn is_sojourn_time(&mut self, symbol: &Symbol, name: &str) -> bool {
        let model = self.model;
        let is_of_case = |(clock, law): &(ClockId, Law<Expr>)| {
            model.clocks[*clock].law == Law::General && law.arguments().iter().any(|own| own.has_free(name))
        };
        let mut options = ["μ as the parameter", "μ as a mean sojourn time"];
        options.rotate_left(usize::from(self.context.is_general));
        symbol.base == "mu"
            && !self.is_in_exponent
            && model.cases.iter().flat_map(|case| &case.laws).any(is_of_case)
            && self.is_entry(symbol)
            && self.choices.choose("mu", &options) != usize::from(self.context.is_general)
    }

    /// A symbol that has no meaning yet, under the name that a definition would give it.
    pub(super) fn stranger(&mut self, symbol: &Symbol, rest: &mut &[Token]) -> Result<Expr> {
        let stem = symbol.stems().into_iter().next().unwrap_or_else(|| format!("{}_…", symbol.base));
        if symbol.token.sub.iter().any(|token| token.is(Mark::Bar)) {
            let message = format!(
                "this {} is conditional on a value, and the diagram has only its average",
                symbol.base
            );
            return Err(symbol.error(message, "check the formula that the paper gives for the average"));
        }
        let may_be_euler = match self.context.strangers {
            Strangers::Listed => !self.context.is_extracted,
            strangers => strangers == Strangers::Refused,
        };
        if may_be_euler && plain_letter(symbol.token) == Some("e") {
            // In a manuscript it may be a parameter that the model lacks, or have lost its exponent.
            self.choices.is_doubtful |= self.context.strangers == Strangers::Listed;
            return Ok(call("exp", symbol.token.span, vec![Expr::integer(1)]));
        }
        if self.context.strangers == Strangers::Refused {
            return Err(self.model.unknown_in_claim(&symbol.name(symbol.decorated(&stem, None))));
        }
        let argument = lone_argument(rest);
        let is_power = argument.is_none()
            && !symbol.is_transform()
            && symbol.list.is_none()
            && text(&symbol.power)
                .is_none_or(|power| power.starts_with(|c: char| c.is_ascii_digit() || c == 't'));
        let name = symbol.decorated(&stem, symbol.label().filter(|_| !is_power).as_deref());
        let name =
            symbol.name(argument.as_ref().map_or(name.clone(), |argument| format!("{name}({argument})")));
        self.strangers.push(name.clone());
        let meaning = self.raise(Expr::Name(name), if is_power { &symbol.power } else { &[] })?;
        match argument.and_then(|_| take(rest, |_| true)) {
            Some(argument) => self.with_power(meaning, argument),
            None => Ok(meaning),
        }
    }
}

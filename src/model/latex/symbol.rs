//! Gives a letter with its accent, scripts and argument its meaning: a name, a function or a clock's law.

use super::{Reader, call, take, words};
use crate::error::{Error, Result, Span};
use crate::model::MEASURE_FUNCTIONS;
use crate::model::derived::FUNCTIONS;
use crate::syntax::{Call, Expr, Kind, Mark, Name, Token, latex_tokens};

/// A symbol taken apart, as in `\tilde G_1'` or `q_{35}^{(4)*2}`.
pub(super) struct Symbol<'t> {
    pub base: &'t str,
    pub accent: Option<&'static str>,
    /// The subscript as text, if it is only letters, digits, commas and stops.
    pub sub: Option<String>,
    pub stars: usize,
    pub primes: usize,
    /// The inside of a bracketed list in the superscript.
    pub list: Option<String>,
    /// What is left of the superscript.
    pub power: &'t [Token],
    pub token: &'t Token,
}

impl<'t> Symbol<'t> {
    fn of(token: &'t Token) -> Option<Symbol<'t>> {
        let (accent, base) = match &token.kind {
            Kind::Letter(base) | Kind::Word(base) | Kind::Function(base) => (None, base),
            Kind::Accented(accent, base) => (Some(*accent), base),
            _ => return None,
        };
        let is_sign = |token: &Token| (token.is(Mark::Star) || token.is(Mark::Prime)) && !token.has_scripts();
        let (mut power, mut signs, mut list) = (&token.sup[..], Vec::new(), None);
        loop {
            match power {
                [sign, rest @ ..] | [rest @ .., sign] if is_sign(sign) => {
                    signs.push(sign);
                    power = rest;
                }
                [first @ Token { kind: Kind::Bracketed(inside), .. }, rest @ ..]
                    if list.is_none()
                        && first.sub.is_empty()
                        && first.sup.iter().all(is_sign)
                        && text(inside).is_some() =>
                {
                    signs.extend(&first.sup);
                    (list, power) = (text(inside), rest);
                }
                _ => break,
            }
        }
        let stars = signs.iter().filter(|sign| sign.is(Mark::Star)).count();
        Some(Symbol {
            base,
            accent,
            sub: text(&token.sub),
            stars,
            primes: signs.len() - stars,
            list,
            power,
            token,
        })
    }

    /// The names that would be printed with this base and subscript, the usual one first.
    fn stems(&self) -> Vec<String> {
        let Some(sub) = &self.sub else { return Vec::new() };
        let (joined, parted) = (format!("{}{sub}", self.base), format!("{}_{sub}", self.base));
        match sub.chars().next() {
            None => vec![joined],
            Some('0'..='9') => vec![joined, parted],
            Some(_) => vec![parted, joined],
        }
    }

    /// A superscript that only tells symbols apart, as the `f` of `A_0^f` does.
    fn label(&self) -> Option<String> {
        Some(self.list.clone().unwrap_or_default() + &text(self.power)?).filter(|label| !label.is_empty())
    }

    fn decorated(&self, stem: &str, label: Option<&str>) -> String {
        let parts = label.into_iter().chain(self.accent).chain(std::iter::repeat_n("star", self.stars));
        let name = parts.fold(stem.to_owned(), |name, part| format!("{name}_{part}"));
        name.replace([',', '.'], "_") + &"'".repeat(self.primes)
    }

    pub fn name(&self, text: impl Into<String>) -> Name {
        Name { text: text.into(), span: self.token.span }
    }

    pub fn error(&self, message: impl Into<String>, hint: impl Into<String>) -> Error {
        Error::new(message).at(self.token.span).hint(hint)
    }
}

/// Tokens without scripts or operators, as text.
pub(super) fn text(tokens: &[Token]) -> Option<String> {
    let part = |token: &Token| match &token.kind {
        _ if token.has_scripts() => None,
        Kind::Letter(text) | Kind::Word(text) | Kind::Number(text) => Some(text.clone()),
        Kind::Mark(Mark::Comma) => Some(",".into()),
        Kind::Mark(Mark::Stop) => Some(".".into()),
        Kind::Mark(Mark::Ellipsis) => Some("…".into()),
        Kind::Mark(Mark::Bullet) => Some("•".into()),
        Kind::Mark(Mark::Without) => Some("!".into()),
        Kind::Mark(Mark::Infinity) => Some("inf".into()),
        _ => None,
    };
    tokens.iter().map(part).collect()
}

pub(super) fn plain_letter(token: &Token) -> Option<&str> {
    match &token.kind {
        Kind::Letter(letter) | Kind::Word(letter) if !token.has_scripts() => Some(letter),
        _ => None,
    }
}

/// The bracket that comes next, and its inside.
pub(super) fn bracket(rest: &[Token]) -> Option<(&Token, &[Token])> {
    match rest.first()? {
        token @ Token { kind: Kind::Bracketed(inside), .. } => Some((token, inside)),
        _ => None,
    }
}

/// The one letter or number in the bracket that comes next. As a factor it would need no bracket.
pub(super) fn lone_argument(rest: &[Token]) -> Option<String> {
    bracket(rest).filter(|(_, inside)| inside.len() == 1).and_then(|(_, inside)| text(inside))
}

/// The name that `define $…$` declares: `beta1'` for `\beta'_1`, and `W1_star(s)` for `W_1^*(s)`.
pub fn abbreviation_name(latex: &str, span: Span) -> Result<Name> {
    let tokens = latex_tokens(latex, span.start)?;
    let run = tokens.chunk_by(words::continues).next().unwrap_or_default();
    let (head, rest) = (words::as_word(run).or_else(|| run.first().cloned()), &tokens[run.len()..]);
    let name = || {
        let symbol = Symbol::of(head.as_ref()?).filter(|symbol| text(symbol.power).is_some())?;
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

impl Reader<'_> {
    pub(super) fn symbol(&mut self, token: &Token, rest: &mut &[Token]) -> Result<Expr> {
        let symbol = Symbol::of(token).ok_or_else(|| Error::new("expected a symbol").at(token.span))?;
        // In this order: an abbreviation shadows the field's notation, and so does a parameter.
        let readings = [
            Self::function,
            Self::abbreviation,
            Self::labelled_measure,
            Self::clock,
            Self::declared,
            Self::entry,
            Self::part,
        ];
        for reading in readings {
            if let Some(meaning) = reading(self, &symbol, rest)? {
                return Ok(meaning);
            }
        }
        let stem = symbol.stems().into_iter().next().unwrap_or_else(|| format!("{}_…", symbol.base));
        let name = symbol.name(symbol.decorated(&stem, None));
        Err(self.model.unknown_in_claim(&name))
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

    fn function(&mut self, symbol: &Symbol, rest: &mut &[Token]) -> Result<Option<Expr>> {
        let (name, span) = (symbol.base, symbol.token.span);
        if symbol.token.has_scripts() || symbol.accent.is_some() {
            let is_exp = name == "e"
                && !self.model.declares("e")
                && symbol.accent.is_none()
                && symbol.token.sub.is_empty();
            return is_exp
                .then(|| Ok(call("exp", span, vec![self.formula(&symbol.token.sup, span)?])))
                .transpose();
        }
        let Some((argument, inside)) = bracket(rest) else { return Ok(None) };
        let is_free = matches!(symbol.token.kind, Kind::Function(_))
            || (!self.model.declares(name) && self.model.clock(name).is_none());
        let meaning = if name == "E" {
            let Some(moment) = self.moment(inside, span)? else { return Ok(None) };
            moment
        } else if is_free && MEASURE_FUNCTIONS.contains(&name) {
            let tag = text(inside)
                .ok_or_else(|| symbol.error(format!("`{name}` takes one name"), "write it in \\mathrm{…}"))?;
            call(name, span, vec![Expr::Name(Name { text: tag, span: argument.span })])
        } else if is_free && FUNCTIONS.iter().any(|(function, ..)| *function == name) {
            let args =
                inside.split(|token| token.is(Mark::Comma)).map(|arg| self.formula(arg, argument.span));
            call(name, span, args.collect::<Result<_>>()?)
        } else {
            return Ok(None);
        };
        self.applied(meaning, &[], rest)
    }

    /// The inside of `E[G_1]` or `E[G_1^2]`.
    fn moment(&mut self, inside: &[Token], span: Span) -> Result<Option<Expr>> {
        let inside = self.regroup(inside)?;
        let [token] = &inside[..] else { return Ok(None) };
        let Some(clock) = Symbol::of(token).filter(|s| s.accent.is_none()).and_then(|s| self.clock_name(&s))
        else {
            return Ok(None);
        };
        let order = self.optional(&token.sup)?;
        let function = if order.is_some() { "moment" } else { "mean" };
        Ok(Some(call(function, span, std::iter::once(Expr::Name(clock)).chain(order).collect())))
    }

    fn abbreviation(&mut self, symbol: &Symbol, rest: &mut &[Token]) -> Result<Option<Expr>> {
        let (argument, variable) = (lone_argument(rest), self.model.variable());
        let labelled = symbol.label().map(|label| (Some(label), &[][..]));
        for (label, power) in
            labelled.into_iter().chain(symbol.list.is_none().then_some((None, symbol.power)))
        {
            for name in symbol.stems().iter().map(|stem| symbol.decorated(stem, label.as_deref())) {
                let defined =
                    |name: String| self.model.abbreviation(&name).map(|_| Expr::Name(symbol.name(name)));
                let exact = argument.as_ref().and_then(|argument| defined(format!("{name}({argument})")));
                // Papers drop the argument of a transform "for brevity", and put it back at will.
                let is_transform = symbol.stars > 0 || symbol.accent == Some("tilde");
                let in_full =
                    defined(format!("{name}({variable})")).filter(|_| is_transform && argument.is_none());
                match (exact, defined(name.clone()).or(in_full), &argument) {
                    (Some(meaning), ..) => return self.applied(meaning, power, rest),
                    (_, Some(meaning), Some(argument)) if is_transform && argument == variable => {
                        return self.applied(meaning, power, rest);
                    }
                    (_, Some(_), Some(argument)) => {
                        let message = format!("`{name}` is defined, but `{name}({argument})` is not");
                        return Err(symbol.error(message, "define that too, or write a product with \\cdot"));
                    }
                    (_, Some(meaning), None) => return self.raise(meaning, power).map(Some),
                    _ => {}
                }
            }
        }
        Ok(None)
    }

    /// `B_0^a` or `A_1^{2*}(s)`, where the model has the measure `Ba` or `A2`.
    fn labelled_measure(&mut self, symbol: &Symbol, rest: &mut &[Token]) -> Result<Option<Expr>> {
        let Some(label) = symbol.label() else { return Ok(None) };
        let names = [format!("{}{label}", symbol.base), format!("{}_{label}", symbol.base)];
        let Some(base) = names.iter().find(|name| self.model.measure(name).is_some()) else {
            return Ok(None);
        };
        self.entry(&Symbol { base, sub: symbol.sub.clone(), list: None, power: &[], ..*symbol }, rest)
    }

    /// A parameter, a shorthand, a measure, or a variable.
    fn declared(&mut self, symbol: &Symbol, rest: &mut &[Token]) -> Result<Option<Expr>> {
        let is_known = |name: &String| {
            self.model.declares(name)
                || self.is_time(name)
                || [self.model.variable(), "R", "pi"].contains(&name.as_str())
        };
        let Some(name) = symbol.stems().iter().map(|stem| symbol.decorated(stem, None)).find(is_known) else {
            return Ok(None);
        };
        let is_function = lone_argument(rest)
            .is_some_and(|argument| self.is_time(&argument) || argument == self.model.variable());
        if (is_function || symbol.list.is_some()) && self.is_entry(symbol) {
            return Ok(None);
        }
        let is_numbered =
            symbol.list.as_ref().is_some_and(|list| list.starts_with(|c: char| c.is_ascii_digit()));
        if is_function || is_numbered || (symbol.list.is_some() && symbol.stars + symbol.primes > 0) {
            let message = format!("`{name}` is a number, but is written here as a function");
            return Err(symbol.error(message, "remove the brackets, or `define` the symbol as it is printed"));
        }
        let power = if symbol.list.is_some() { &symbol.token.sup } else { symbol.power };
        self.raise(Expr::Name(symbol.name(name)), power).map(Some)
    }

    pub(super) fn is_time(&self, name: &str) -> bool {
        self.model.is_time(name) || self.bound.iter().any(|variable| variable == name)
    }

    fn clock_name(&self, symbol: &Symbol) -> Option<Name> {
        symbol.stems().into_iter().find(|stem| self.model.clock(stem).is_some()).map(|stem| symbol.name(stem))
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
                .filter(|entry| entry.letter.text == "Q")
                .map(|e| Expr::Entry(Box::new(e))),
        }
    }

    /// `G(t)`, `\bar G(t)`, `g(t)`, and the transforms `\tilde G(s)`, `g^*(s)` and `\bar G^*(s)`.
    fn clock(&mut self, symbol: &Symbol, rest: &mut &[Token]) -> Result<Option<Expr>> {
        let (model, stems) = (self.model, symbol.stems());
        let by_density = || {
            let mut clocks = model.clocks.iter().map(|clock| &clock.name.text);
            clocks.find(|clock| model.density_name(clock).is_some_and(|density| stems.contains(&density)))
        };
        let own = self.clock_name(symbol);
        let is_density = own.is_none() || (symbol.stars > 0 && symbol.base.starts_with(char::is_lowercase));
        let Some(clock) = own.or_else(|| by_density().map(|clock| symbol.name(clock))) else {
            return Ok(None);
        };
        let Some((argument, inside)) = bracket(rest) else {
            let is_other = self.is_entry(symbol)
                || stems.iter().any(|stem| model.declares(&symbol.decorated(stem, None)));
            let error = || {
                symbol.error(
                    format!("the law of {clock} lacks its argument"),
                    "for example: \\tilde{G}_1(\\alpha)",
                )
            };
            return if is_other { Ok(None) } else { Err(error()) };
        };
        let at = self.formula(inside, argument.span)?;
        let order =
            symbol.list.as_ref().map(|list| list.parse().ok().filter(|order| (1..=1000).contains(order)));
        let transform = |primes: usize| {
            Expr::Call(Box::new(Call { name: clock.clone(), primes, args: vec![at.clone()] }))
        };
        let in_time = |function| call(function, clock.span, vec![Expr::Name(clock.clone()), at.clone()]);
        let meaning = match (is_density, symbol.accent, symbol.stars, symbol.primes, order) {
            (false, Some("tilde"), 0, ..) | (false, None, 2, ..) | (true, None, 1, ..)
                if order != Some(None) =>
            {
                transform(symbol.primes + order.flatten().unwrap_or(0))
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
        self.applied(meaning, symbol.power, rest)
    }

    /// `N_{A}` and `D_{A}(s)`: a numerator or a denominator of a measure, or of its transform.
    fn part(&mut self, symbol: &Symbol, rest: &mut &[Token]) -> Result<Option<Expr>> {
        let function = match (symbol.base, symbol.accent, symbol.stars + symbol.primes, &symbol.list) {
            ("N", None, 0, None) => "num",
            ("D", None, 0, None) => "den",
            _ => return Ok(None),
        };
        let is_measure = |of: &Expr| match of {
            Expr::Name(name) => name.text == "R" || self.model.measure(&name.text).is_some(),
            other => matches!(other, Expr::Call(_)),
        };
        let mut inner = Reader::new(self.model, self.stems);
        let Some(of) = inner.optional(&symbol.token.sub).ok().flatten().filter(is_measure) else {
            return Ok(None);
        };
        let span = symbol.token.span;
        match lone_argument(rest) {
            None => self.raise(call(function, span, vec![of]), symbol.power).map(Some),
            Some(argument) if argument == self.model.variable() => self.applied(
                call(function, span, vec![call("transform", span, vec![of])]),
                symbol.power,
                rest,
            ),
            Some(_) => Ok(None),
        }
    }
}

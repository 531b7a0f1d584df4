//! Lays a formula out as a paper would print it.

use itertools::Itertools;
use num_bigint::BigInt;

use super::math::{Accent, Glyph, Joint, Math, Row, bracketed, width};
use super::notation::{Style, word};
use crate::syntax::{Call, Entry, Expr, MEASURE_FUNCTIONS, Precedence, Via};

const ROUND: Option<usize> = Some(0);
const SQUARE: Option<usize> = Some(1);

pub struct Layout<'m> {
    pub style: Style<'m>,
    /// The widest part that may be set unbreakably, in ems. A wider fraction gets a slash.
    pub widest: f64,
}

impl Layout<'_> {
    /// `a = b = c`
    pub fn chain(&self, sides: &[Expr]) -> Row {
        joined(sides.iter().map(|side| self.row(side)), Math::Joint(Joint::Equals))
    }

    pub fn row(&self, expr: &Expr) -> Row {
        match expr {
            Expr::Number(value, _) if value.is_integer() => self.digits(value.numer()),
            Expr::Number(value, _) => self.fraction(self.digits(value.numer()), self.digits(value.denom())),
            // A rounded number is kept as its digits.
            Expr::Name(name)
                if name.text.starts_with(|c: char| c.is_ascii_digit())
                    && name.text.parse::<f64>().is_ok() =>
            {
                match name.text.split_once('e') {
                    Some((digits, power)) => {
                        let power =
                            Expr::integer(10).raised_to(Expr::integer(power.parse::<i64>().unwrap_or(0)));
                        self.product(&[Expr::name(digits), power])
                    }
                    None => vec![Math::Digits(name.text.clone())],
                }
            }
            Expr::Name(name) => self.style.name(&name.text),
            Expr::Entry(entry) => match &entry.time {
                Some(time) => applied(self.style.entry(entry), self.row(time)),
                None => vec![self.style.entry(entry)],
            },
            Expr::Call(call) => self.call(call).unwrap_or_else(|| self.named_call(call)),
            Expr::Neg(size) => [vec![Math::Glyph(Glyph::Negative)], self.term(size)].concat(),
            Expr::Sum(terms) => self.sum(terms),
            Expr::Product(factors) => self.product(factors),
            Expr::Quotient(top, bottom) => self.fraction(self.row(top), self.row(bottom)),
            Expr::Power(base, exponent) => self.power(base, exponent),
        }
    }

    fn digits(&self, number: &BigInt) -> Row {
        let digits = number.to_string();
        let per_line = (2.0 * self.widest).clamp(10.0, 1e9) as usize - 2;
        let runs = digits
            .as_bytes()
            .chunks(per_line)
            .map(|run| vec![Math::Digits(String::from_utf8_lossy(run).into())]);
        joined(runs, Math::Joint(Joint::Digits))
    }

    fn sum(&self, terms: &[Expr]) -> Row {
        let mut row = Row::new();
        for term in terms {
            let (size, negative) = match unmarked(term) {
                Expr::Neg(size) => (&**size, true),
                size => (size, false),
            };
            let mut signed = match (row.is_empty(), negative) {
                (true, false) => Row::new(),
                (true, true) => vec![Math::Glyph(Glyph::Negative)],
                (false, _) => vec![Math::Joint(if negative { Joint::Minus } else { Joint::Plus })],
            };
            signed.extend(self.term(size));
            if marked(term).is_some() && !row.is_empty() {
                row.push(Math::Joint(Joint::Space));
            }
            row.extend(if marked(term).is_some() { self.mark(signed) } else { signed });
        }
        row
    }

    fn term(&self, expr: &Expr) -> Row {
        let row = self.row(expr);
        if unmarked(expr).precedence() == Precedence::Sum { bracketed(row, None) } else { row }
    }

    fn factor(&self, expr: &Expr) -> Row {
        let row = self.row(expr);
        let loose = match unmarked(expr) {
            Expr::Call(call) => call.name.text == "conv" || call.name.text == "integral",
            inner if inner.precedence() == Precedence::Quotient => row.len() > 1,
            inner => inner.precedence() <= Precedence::Product,
        };
        if loose { bracketed(row, None) } else { row }
    }

    fn product(&self, factors: &[Expr]) -> Row {
        let mut row = Row::new();
        for factor in factors.iter().map(|factor| self.factor(factor)) {
            if let (Some(left), Some(right)) = (row.last(), factor.first()) {
                row.push(Math::Joint(match (nucleus(left), nucleus(right)) {
                    (_, Math::Digits(_)) | (Math::Digits(_), Math::Fraction(..)) => Joint::Dot,
                    (Math::Word(_), _) | (_, Math::Word(_) | Math::Function(_) | Math::Fraction(..)) => {
                        Joint::Thin
                    }
                    _ => Joint::Tight,
                }));
            }
            row.extend(factor);
        }
        row
    }

    fn fraction(&self, top: Row, bottom: Row) -> Row {
        if width(&top).max(width(&bottom)) <= self.widest {
            return vec![Math::Fraction(top, bottom)];
        }
        let part = |row: Row| if row.len() > 1 { bracketed(row, None) } else { row };
        joined([part(top), part(bottom)], Math::Joint(Joint::Slash))
    }

    fn power(&self, base: &Expr, exponent: &Expr) -> Row {
        let row = self.row(base);
        let is_bare = match (unmarked(base), &row[..]) {
            (_, [Math::Scripts { sup, .. }]) if !sup.is_empty() => false,
            (Expr::Name(_) | Expr::Entry(_), [_]) | (_, [Math::Digits(_)]) => true,
            _ => false,
        };
        let mut row = if is_bare { row } else { bracketed(row, None) };
        let last = row.pop().map(|last| last.scripted(Row::new(), self.row(exponent)));
        row.extend(last);
        row
    }

    fn mark(&self, row: Row) -> Row {
        if width(&row) <= self.widest / 2.0 {
            return vec![Math::Marked(row)];
        }
        let is_operand =
            |item: &Math| !matches!(nucleus(item), Math::Joint(_) | Math::Open(_) | Math::Close(_));
        let runs = row.chunk_by(|left, right| is_operand(left) && is_operand(right));
        runs.flat_map(|run| if is_operand(&run[0]) { vec![Math::Marked(run.to_vec())] } else { run.to_vec() })
            .collect()
    }

    /// The calls that have a notation of their own.
    fn call(&self, call: &Call) -> Option<Row> {
        let (style, model, name) = (&self.style, self.style.model, call.name.text.as_str());
        let within =
            |expr: &Expr, share: f64| Some(self.row(expr)).filter(|row| width(row) <= self.widest * share);
        let expectation =
            |inside: Row| [vec![Math::Function("E".into())], bracketed(inside, SQUARE)].concat();
        let variable = || vec![word(model.variable())];
        Some(match (name, &call.args[..]) {
            ("lst", [Expr::Entry(entry)]) => match &entry.time {
                Some(at) => applied(style.stieltjes(entry), self.row(at)),
                None => vec![style.stieltjes(entry)],
            },
            ("differential", [inner]) if model.clock(name).is_none() => {
                [vec![Math::Glyph(Glyph::Differential)], self.row(inner)].concat()
            }
            ("lim", [body, variable, point]) => {
                let tends = joined([self.row(variable), self.row(point)], Math::Glyph(Glyph::Tends));
                [vec![Math::Function("lim".into()).scripted(tends, Row::new())], self.term(body)].concat()
            }
            (_, [at]) if model.clock(name).is_some() => {
                applied(style.clock_transform(name).scripted(Row::new(), primes(call.primes)), self.row(at))
            }
            _ if call.primes > 0 => return None,
            ("mark", [inner]) => self.mark(self.row(inner)),
            ("mean", [Expr::Name(clock)]) => expectation(vec![style.symbol(&clock.text)]),
            ("moment", [clock, order]) => expectation(self.power(clock, order)),
            ("exp", [x]) if !model.declares("e") => {
                vec![Math::Letter('e').scripted(Row::new(), within(x, 1.1)?)]
            }
            ("sqrt", [x]) => vec![Math::Root(within(x, 0.8)?)],
            ("Gamma" | "Phi", [x]) if !model.declares(name) => applied(word(name), self.row(x)),
            ("transform", [Expr::Name(measure)]) => {
                let states = vec![model.state_index(model.start).into()];
                let entry = Entry { letter: measure.clone(), states, via: Via::Path(Vec::new()), time: None };
                applied(style.entry(&entry), variable())
            }
            ("num" | "den", [of]) => {
                let letter = Math::Letter(if name == "num" { 'N' } else { 'D' });
                match of {
                    Expr::Call(inner) if inner.name.text == "transform" => {
                        applied(letter.scripted(self.row(inner.args.first()?), Row::new()), variable())
                    }
                    _ => vec![letter.scripted(self.row(of), Row::new())],
                }
            }
            ("conv" | "stieltjes", [_, _, ..]) => {
                let ordinary =
                    if model.conventions.has("odot") { Joint::CircledDot } else { Joint::Convolution };
                let sign = if name == "conv" { ordinary } else { Joint::Stieltjes };
                joined(call.args.iter().map(|arg| self.factor(arg)), Math::Joint(sign))
            }
            ("survival", [Expr::Name(law), at]) => {
                applied(style.accented(&law.text, Accent::Bar), self.row(at))
            }
            ("cdf", [Expr::Name(law), at]) => applied(style.symbol(&law.text), self.row(at)),
            ("pdf", [Expr::Name(law), at]) => {
                let density = model.density_name(&law.text).unwrap_or_else(|| format!("{law}'"));
                applied(style.symbol(&density), self.row(at))
            }
            ("integral", [body, variable, low, high, law @ ..]) => {
                self.integral(body, variable, [low, high], law.first())
            }
            _ => return None,
        })
    }

    fn integral(&self, body: &Expr, variable: &Expr, [low, high]: [&Expr; 2], law: Option<&Expr>) -> Row {
        let mut row = vec![Math::Glyph(Glyph::Integral).scripted(self.row(low), self.row(high))];
        if !body.is_one() {
            row.extend(self.term(body));
        }
        row.push(Math::Glyph(Glyph::Differential));
        if let Some(law) = law {
            row.extend(self.row(law));
            row.extend(bracketed(self.row(variable), ROUND));
        } else {
            row.extend(self.row(variable));
        }
        row
    }

    fn named_call(&self, call: &Call) -> Row {
        let argument = |arg: &Expr| match arg {
            Expr::Name(tag) if MEASURE_FUNCTIONS.contains(&call.name.text.as_str()) => {
                vec![Math::Word(tag.text.clone())]
            }
            _ => self.row(arg),
        };
        let name = match self.style.symbol(&call.name.text) {
            Math::Word(_) => Math::Function(call.name.text.clone()),
            _ if call.name.text.contains('_') || self.style.model.declares(&call.name.text) => {
                Math::Function(call.name.text.clone())
            }
            symbol => symbol,
        };
        applied(
            name.scripted(Row::new(), primes(call.primes)),
            joined(call.args.iter().map(argument), Math::Glyph(Glyph::Comma)),
        )
    }
}

fn joined(rows: impl IntoIterator<Item = Row>, joint: Math) -> Row {
    Itertools::intersperse(rows.into_iter(), vec![joint]).flatten().collect()
}

fn applied(function: Math, argument: Row) -> Row {
    std::iter::once(function).chain(bracketed(argument, ROUND)).collect()
}

fn primes(count: usize) -> Row {
    if count > 3 {
        bracketed(vec![Math::Digits(count.to_string())], ROUND)
    } else {
        vec![Math::Glyph(Glyph::Prime); count]
    }
}

fn nucleus(item: &Math) -> &Math {
    match item {
        Math::Scripts { base, .. } | Math::Accent(_, base) => nucleus(base),
        Math::Marked(row) => row.first().map_or(item, nucleus),
        _ => item,
    }
}

fn marked(expr: &Expr) -> Option<&Expr> {
    match expr {
        Expr::Call(call) if call.name.text == "mark" => call.args.first(),
        _ => None,
    }
}

fn unmarked(expr: &Expr) -> &Expr {
    marked(expr).unwrap_or(expr)
}

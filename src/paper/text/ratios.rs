//! Works out what N and D belong to, from a line such as `A_0 = N_1/D_1`.

use crate::model::{Model, Time};
use crate::syntax::Expr;

/// A printed N or D: its letter with its scripts, and whether it is a function of s or h.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Stem {
    pub text: String,
    pub is_function: bool,
}

impl Stem {
    /// The stem of a name such as `D2'(0)`.
    pub fn of(name: &str) -> Stem {
        match name.split_once('(') {
            Some((front, _)) => Stem { text: front.trim_end_matches('\'').to_owned(), is_function: true },
            None => Stem { text: name.to_owned(), is_function: false },
        }
    }
}

/// `measure = ±top/bottom`, perhaps under a limit.
pub struct Ratio {
    /// `MTSF` for R as well; `phi`; or another measure's name.
    pub measure: String,
    pub top: String,
    pub bottom: String,
    /// The side that is the measure's transform, or None where the line is about its limit.
    transform: Option<Expr>,
    is_negated: bool,
    /// Whether the quotient is the whole side.
    is_whole: bool,
}

/// The name in `N1(s)`, or in a value or a derivative of it.
fn named(formula: &Expr) -> Option<&str> {
    match (formula, formula.as_call()) {
        (Expr::Name(name), _) => Some(&name.text),
        (_, Some(("limit" | "diff", [of, ..]))) => named(of),
        _ => None,
    }
}

/// The one factor that is not a power of s or of 1 - h, and whether a sign goes with it.
fn essential<'e>(model: &Model, formula: &'e Expr) -> Option<(&'e Expr, bool)> {
    let is_variable = |part: &Expr| {
        let mut is_so = true;
        part.for_each_symbol(&mut |symbol| is_so &= *symbol == Expr::name(model.variable()));
        is_so && part.symbol_count() > 0
    };
    match formula {
        Expr::Neg(inner) => essential(model, inner).map(|(inner, is_negated)| (inner, !is_negated)),
        Expr::Product(factors) => {
            match factors.iter().filter(|factor| !is_variable(factor)).collect::<Vec<_>>()[..] {
                [only] => essential(model, only),
                _ => None,
            }
        }
        Expr::Quotient(top, bottom) if is_variable(bottom) => essential(model, top),
        _ => Some((formula, false)),
    }
}

/// The measure that a side is, or is the transform or the limit of.
fn subject(model: &Model, side: &Expr) -> Option<(String, Option<Expr>)> {
    let (side, _) = essential(model, side)?;
    let is_measure = |name: &str| model.measure(name).is_some() || ["R", "phi"].contains(&name);
    let own = |name: &str| {
        if name == "R" && model.measure("R").is_none() { "MTSF".to_owned() } else { name.to_owned() }
    };
    match (side, side.as_call()) {
        (Expr::Name(name), _) if model.measure(&name.text).is_some() => Some((name.text.clone(), None)),
        (Expr::Entry(entry), _) if is_measure(&entry.letter.text) => {
            Some((own(&entry.letter.text), entry.time.is_none().then(|| side.clone())))
        }
        (_, Some(("transform", [Expr::Name(name)]))) => Some((own(&name.text), Some(side.clone()))),
        (_, Some(("limit" | "integral" | "accumulated", [of, ..]))) => {
            let of = if let Expr::Quotient(total, _) = of { total } else { of };
            subject(model, of).map(|(measure, _)| (measure, None))
        }
        _ => None,
    }
}

impl Ratio {
    /// The quotients of two names among the sides, each with the measure that another side is.
    pub fn all(model: &Model, sides: &[Expr], is_candidate: &dyn Fn(&str) -> bool) -> Vec<Ratio> {
        let ratio = |(position, side): (usize, &Expr)| {
            // One side that is a limit makes the whole line one about limits.
            let others = sides[..position].iter().chain(&sides[position + 1..]);
            let (measure, transform) =
                others.filter_map(|other| subject(model, other)).min_by_key(|(_, own)| own.is_some())?;
            let (mut inner, mut is_negated, mut is_whole) = (side, false, true);
            let (top, bottom) = loop {
                let (part, sign) = essential(model, inner)?;
                is_negated ^= sign;
                inner = match (part, part.as_call()) {
                    (Expr::Quotient(top, bottom), _) => {
                        break (essential(model, top)?, essential(model, bottom)?);
                    }
                    (Expr::Sum(terms), _) if terms.len() == 2 && terms[1].symbol_count() == 0 => &terms[0],
                    (_, Some(("limit", [of, ..]))) => of,
                    _ => return None,
                };
                is_whole = false;
            };
            let (above, below) = (named(top.0)?, named(bottom.0)?);
            let is_piece = |name: &str| is_candidate(name) && !name.ends_with("(t)");
            // The model may have an N of its own, such as a number of visits.
            let is_lent = above == "N" && below.starts_with('D') && measure != "N";
            if !is_piece(below) || !is_piece(above) && !is_lent {
                return None;
            }
            Some(Ratio {
                measure,
                top: above.to_owned(),
                bottom: below.to_owned(),
                transform,
                is_negated: is_negated ^ top.1 ^ bottom.1,
                is_whole,
            })
        };
        sides.iter().enumerate().filter_map(ratio).collect()
    }

    fn is_long_run(&self, model: &Model) -> bool {
        let is_stopped =
            |part: &Expr| matches!(part.as_call(), Some(("time_to" | "reach" | "variance_to", _)));
        let mut measure = model.measure(&self.measure);
        while let Some(Expr::Name(other)) = measure.map(|own| &own.body) {
            measure = model.measure(&other.text);
        }
        measure.is_some_and(|own| !own.body.has_part(&is_stopped))
    }

    /// Measures with the same family share their D.
    pub fn family(&self, model: &Model) -> String {
        match self.measure.as_str() {
            _ if self.is_long_run(model) => "A".to_owned(),
            "phi" => "MTSF".to_owned(),
            other => other.to_owned(),
        }
    }

    /// The names that the N or the D with this stem gives, each with its meaning.
    pub fn meanings(&self, model: &Model, stem: &Stem, is_top: bool) -> Vec<(String, Expr)> {
        let (variable, is_continuous) = (model.variable(), model.time == Time::Continuous);
        let part = |is_top: bool, of: Expr| Expr::call(if is_top { "num" } else { "den" }, vec![of]);
        let measure = Expr::name(&self.measure);
        let own = Expr::call(
            "transform",
            vec![if self.measure == "MTSF" { Expr::name("R") } else { measure.clone() }],
        );
        let of_transform = match &self.transform {
            Some(other @ Expr::Entry(_)) if is_top => Expr::product([other.clone(), part(false, own)]),
            _ => part(is_top, own),
        };
        let signed = |body: Expr, is_negated: bool| if is_negated { body.negated() } else { body };
        if !stem.is_function {
            // Where the MTSF is one less than N/D, a paper's bare N may have that taken off already.
            let is_shifted = self.is_whole
                && is_top
                && !self.is_long_run(model)
                && model.time == Time::Discrete { first_step: 0 };
            let of_limit = if is_shifted {
                Expr::product([measure.clone(), part(false, measure)])
            } else {
                part(is_top, measure)
            };
            let body = if self.transform.is_some() { of_transform } else { of_limit };
            return vec![(
                stem.text.clone(),
                signed(body, self.is_negated && !is_top && self.transform.is_none()),
            )];
        }
        let (text, point) = (&stem.text, u8::from(!is_continuous));
        let at_limit = match !is_top && self.is_long_run(model) {
            _ if self.measure == "phi" || matches!(self.transform, Some(Expr::Entry(_))) => None,
            true => Some((format!("{text}'({point})"), signed(part(false, measure), !is_continuous))),
            false => Some((format!("{text}({point})"), part(is_top, measure))),
        };
        [(format!("{text}({variable})"), of_transform)].into_iter().chain(at_limit).collect()
    }
}

//! What the PRISM and DRN writers share: names, labels, and formulas that both tools read alike.

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::names::Names;
use crate::algebra::RatFn;
use crate::derive::Presenter;
use crate::error::Result;
use crate::model::Model;
use crate::solve::{Markov, Primitive, Symbols};
use crate::syntax::Expr;

/// Up to this, a power is written as a product: old versions of PRISM have no `^`, and Storm reads `-p^2` as `(-p)^2`.
const HIGHEST_PRODUCT: usize = 12;

/// How a format differs from the other.
pub struct Dialect {
    /// The words that cannot name a parameter, and those that cannot name a label or a reward.
    pub reserved: &'static str,
    pub reserved_marks: &'static str,
    pub high_power: fn(Expr, Expr) -> Expr,
}

pub struct Chain<'a> {
    pub model: &'a Model,
    pub markov: Markov,
    pub params: Names,
    /// Each label, and for each state of the model whether it has it.
    pub labels: Vec<(String, Vec<bool>)>,
    /// The reward for each count.
    pub rewards: Vec<String>,
    /// What a reader of the file must know.
    pub remarks: Vec<String>,
    presenter: Presenter<'a>,
    dialect: Dialect,
}

impl<'a> Chain<'a> {
    pub fn new(symbols: &'a Symbols<'a>, dialect: Dialect) -> Result<Chain<'a>> {
        let (model, markov) = (symbols.model, Markov::new(symbols)?);
        let params = Names::new(
            dialect.reserved,
            markov.params().into_iter().map(|id| model.params[id].name.text.as_str()),
        );
        let measures = model.measures.iter().map(|measure| measure.body.clone()).collect_vec();
        let asked =
            Primitive::used_by(model, &measures).into_iter().map(|primitive| primitive.tag).collect_vec();
        let named = model.states.iter().map(|state| &state.name.text).filter(|name| asked.contains(name));
        let marks = model.states.iter().flat_map(|state| &state.tags).chain(named).map(String::as_str);
        let marks = ["up", "down"].into_iter().chain(marks).unique().collect_vec();
        let labels = Names::new(&format!("init deadlock {}", dialect.reserved_marks), marks.iter().copied());
        let rewards =
            Names::new(&format!("time {}", dialect.reserved_marks), markov.counts.iter().map(String::as_str));
        let mut remarks =
            [params.changes("parameter"), labels.changes("label"), rewards.changes("count")].concat();
        if model.time.counts_from_zero() {
            remarks.push(
                "The first step counts here, so the time until \"down\" is the model's MTSF plus 1."
                    .to_owned(),
            );
        }
        if markov.rows[0].state.is_none() {
            remarks.push("State 0 only draws the first phases. It earns no \"time\", but it delays time-bounded properties.".to_owned());
        }
        Ok(Chain {
            labels: marks.iter().map(|mark| (labels.get(mark).to_owned(), model.states_with(mark))).collect(),
            rewards: markov.counts.iter().map(|count| rewards.get(count).to_owned()).collect(),
            presenter: Presenter::without_shorthands(symbols),
            model,
            markov,
            params,
            remarks,
            dialect,
        })
    }

    pub fn header(&self) -> Vec<String> {
        let remarks = self.remarks.iter().map(|remark| format!("// {remark}"));
        super::header(self.model, "//").into_iter().chain(remarks).collect()
    }

    pub fn formula(&self, value: &RatFn) -> Expr {
        self.portable(&self.presenter.closed_form(value))
    }

    fn portable(&self, formula: &Expr) -> Expr {
        // PRISM's integers have 32 bits, and its arithmetic on them wraps round.
        let whole = |number: &BigInt| {
            Expr::name(if number.abs() < BigInt::from(1 << 15) {
                number.to_string()
            } else {
                format!("{number}.0")
            })
        };
        formula.replace(&mut |part| match part {
            Expr::Name(name) => Some(Expr::name(self.params.get(&name.text))),
            Expr::Number(value, _) if value.is_integer() => Some(whole(value.numer())),
            Expr::Number(value, _) => Some(whole(value.numer()).over(whole(value.denom()))),
            Expr::Power(base, exponent) => {
                let times = if let Expr::Number(times, _) = &**exponent { times.to_usize() } else { None };
                Some(match times.filter(|&times| times <= HIGHEST_PRODUCT) {
                    Some(times) => Expr::product(vec![self.portable(base); times]),
                    None => (self.dialect.high_power)(self.portable(base), (**exponent).clone()),
                })
            }
            _ => None,
        })
    }
}

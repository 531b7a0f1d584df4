//! What a measure means at a time t, and over (0, t).

use std::sync::Arc;

use itertools::Itertools;

use super::terms::Terms;
use crate::algebra::{Field, RatFn, Var};
use crate::error::{Error, Result};
use crate::kernel::{Edge, Node};
use crate::model::{ArcId, Model, Real, Rounding, Scope, Setting};
use crate::solve::combine::Combiner;
use crate::solve::question::{Kind, Primitive};
use crate::syntax::{Expr, Name};

/// A measure at time t, or its total over (0, t).
#[derive(Clone, Debug)]
pub struct Reading {
    pub measure: String,
    pub is_total: bool,
}

/// What a reading is made of.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Gauge {
    /// The chance that no down state has been entered.
    Reliability,
    Of(Primitive),
}

/// A reading as a function of gauges.
pub struct Form {
    pub gauges: Vec<Gauge>,
    /// Gauge `i` is the variable `first + i`; those before it are the model's parameters.
    pub formula: RatFn,
    pub first: u32,
    /// The variables after the gauges.
    pub terms: Vec<Real<RatFn>>,
    pub is_total: bool,
}

impl Form {
    /// The same with the share of time up written as 1 less the share down, which keeps the digits of `1 - A`.
    pub fn through_complement(&self) -> Option<Form> {
        let share = |tag: &str| Gauge::Of(Primitive { kind: Kind::Fraction, tag: tag.to_owned() });
        let position = self.gauges.iter().position(|gauge| *gauge == share("up"))?;
        let (up, mut gauges) = (Var(self.first + position as u32), self.gauges.clone());
        gauges[position] = share("down");
        let complement =
            |var| if var == up { RatFn::whole(1).minus(&RatFn::var(up)) } else { RatFn::var(var) };
        let formula = self
            .formula
            .evaluate(&complement)
            .filter(|_| self.formula != RatFn::var(up) && self.terms.is_empty())?;
        Some(Form { gauges, formula, terms: Vec::new(), ..*self })
    }
}

impl Reading {
    /// `R` and each measure that depends on time, and then their totals.
    pub fn all(model: &Model, setting: &Setting) -> Vec<Reading> {
        let names = model.measures.iter().map(|measure| measure.name.text.clone());
        let timed = names.filter(|name| gauges(model, name).is_ok());
        Reading::named(model, setting, &["R".to_owned()].into_iter().chain(timed).collect_vec())
    }

    /// The measures, and then the totals of those that have one.
    pub fn named(model: &Model, setting: &Setting, names: &[String]) -> Vec<Reading> {
        let scope = Scope::symbolic(model, &setting.keeping([])).with(Arc::new(Rounding::default()));
        let readings = |is_total| names.iter().map(move |name| Reading { measure: name.clone(), is_total });
        let has_form =
            |total: &Reading| total.form(model, &|name| scope.name(name), &Rounding::default()).is_ok();
        readings(false).chain(readings(true).filter(has_form)).collect()
    }

    pub fn gauges(&self, model: &Model) -> Result<Vec<Gauge>> {
        gauges(model, &self.measure)
    }

    /// Whether it counts arcs, so that its total is the expected number of events.
    pub fn has_counts(&self, model: &Model) -> bool {
        self.gauges(model).is_ok_and(|gauges| gauges.iter().any(Gauge::is_frequency))
    }

    pub fn label(&self) -> Expr {
        let name = Expr::name(&self.measure);
        if self.is_total { Expr::call("total", vec![name]) } else { name }
    }

    pub(super) fn form(
        &self,
        model: &Model,
        parameter: &dyn Fn(&Name) -> Result<RatFn>,
        rounding: &Rounding,
    ) -> Result<Form> {
        let (gauges, first) = (gauges(model, &self.measure)?, model.params.len() as u32);
        let symbols = gauges.iter().zip(first..).filter_map(|(gauge, var)| match gauge {
            Gauge::Of(primitive) => Some((primitive.clone(), RatFn::var(Var(var)))),
            Gauge::Reliability => None,
        });
        let terms = Terms::new(rounding, first + gauges.len() as u32);
        let formula = match gauges[..] {
            [Gauge::Reliability] => RatFn::var(Var(first)),
            _ => Combiner::new(model, parameter, symbols.collect())
                .with(&terms)
                .value(&Expr::name(&self.measure))?,
        };
        let is_gauge = |var: &Var| var.0 >= first;
        let degree = |powers: Vec<(Var, u64)>| {
            powers.iter().filter(|(var, _)| is_gauge(var)).map(|(_, n)| n).sum::<u64>()
        };
        let terms = terms.into_list();
        let is_linear = terms.is_empty()
            && !formula.denominator().vars().iter().any(is_gauge)
            && formula.numerator().terms().all(|(_, powers)| degree(powers) <= 1);
        if self.is_total && !(is_linear && gauges.iter().all(|gauge| gauge.target().is_none())) {
            return Err(Error::new(format!("`{}` has no total over time", self.measure))
                .hint("only a weighted sum of fractions and frequencies has one"));
        }
        Ok(Form { gauges, formula, first, terms, is_total: self.is_total })
    }
}

fn gauges(model: &Model, measure: &str) -> Result<Vec<Gauge>> {
    if model.measure(measure).is_none() {
        return Ok(vec![Gauge::Reliability]);
    }
    let gauge = |primitive: Primitive| match primitive.kind {
        Kind::TimeTo | Kind::VarianceTo => Err(Error::new(format!("`{measure}` is not a function of time"))
            .hint(format!("it uses `{}`, whose value `eval` gives", primitive.expr()))),
        _ => Ok(Gauge::Of(primitive)),
    };
    Primitive::used_by(model, &[Expr::name(measure)]).into_iter().map(gauge).collect()
}

impl Gauge {
    /// The tag at which its process stops.
    pub fn target(&self) -> Option<String> {
        match self {
            Gauge::Reliability => Some("down".to_owned()),
            Gauge::Of(primitive) => primitive.target(),
        }
    }

    pub fn is_frequency(&self) -> bool {
        matches!(self, Gauge::Of(Primitive { kind: Kind::Frequency, .. }))
    }

    pub fn reward(&self, model: &Model) -> Reward {
        match self {
            Gauge::Reliability => Reward::Stopped(false),
            Gauge::Of(Primitive { kind: Kind::Fraction, tag }) => Reward::States(model.states_with(tag)),
            Gauge::Of(Primitive { kind: Kind::Frequency, tag }) => {
                Reward::Arcs(model.arcs.iter().map(|arc| arc.counts.contains(tag)).collect())
            }
            Gauge::Of(_) => Reward::Stopped(true),
        }
    }
}

/// Where a gauge reads 1, or which arcs it counts.
pub enum Reward {
    Stopped(bool),
    States(Vec<bool>),
    Arcs(Vec<bool>),
}

impl Reward {
    pub fn is_count(&self) -> bool {
        matches!(self, Reward::Arcs(_))
    }

    pub fn holds_in<F>(&self, node: &Node<F>) -> bool {
        match self {
            Reward::Stopped(stopped) => node.stopped == *stopped,
            Reward::States(states) => states[node.state],
            Reward::Arcs(_) => false,
        }
    }

    /// The sum of the numbers of those arcs that it counts.
    pub fn count_among<F: Field>(&self, taken: impl Iterator<Item = (ArcId, F)>) -> F {
        F::total(
            taken.filter(|(arc, _)| matches!(self, Reward::Arcs(arcs) if arcs[*arc])).map(|(_, times)| times),
        )
    }

    /// What it counts, on average, each time that `edge` is taken.
    pub fn count<F: Field>(&self, edge: &Edge<F>) -> F {
        self.count_among(edge.arcs(&F::whole(1)))
    }

    /// What a node without clocks earns in unit time.
    pub fn rate_in<F: Field>(&self, node: &Node<F>) -> F {
        let counted = self.count_among(node.edges.iter().flat_map(|edge| edge.arcs(&edge.weight)));
        counted.plus(&F::whole(self.holds_in(node).into()))
    }
}

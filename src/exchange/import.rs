//! Writes a chain that was read from DRN as a model file.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;
use num_traits::Signed;

use super::names::Names;
use crate::algebra::{Field, RatFn, Rational, Var};
use crate::error::{Error, Result};
use crate::model::{evaluate_input, unknown};
use crate::syntax::Expr;
use crate::syntax::drn::{Drn, State};

/// Tools that work in floating point print as few as six digits.
const ROUNDING: i64 = 100_000;

/// The model's text, and remarks on what had to change.
pub fn import(drn: &Drn, down: &str) -> Result<(String, Vec<String>)> {
    let labels = drn.states.iter().flat_map(|state| &state.labels).unique().collect_vec();
    if !labels.iter().any(|label| *label == down) {
        let mut error = unknown("label", down, labels.into_iter());
        error.diagnostics[0].message += ": --down names the label of the failed states";
        return Err(error);
    }
    let is_up = |state: &State| !state.has(down);
    let says_nothing = |label: &str| {
        let agrees = |up: bool| drn.states.iter().all(|state| state.has(label) == (is_up(state) == up));
        label == "init" || (label == "up" && agrees(true)) || (label == "down" && agrees(false))
    };
    let kept = labels.into_iter().map(String::as_str).filter(|label| !says_nothing(label)).collect_vec();
    let clashes = kept
        .iter()
        .filter(|label| ["up", "down"].contains(&label.to_lowercase().as_str()))
        .map(|label| label.to_string());
    let tags = Names::new(
        &clashes.chain((0..drn.states.len()).map(|id| format!("S{id}"))).join(" "),
        kept.iter().copied(),
    );
    let reserved = if drn.is_continuous { "MTSF A R s" } else { "MTSF A R h" };
    let names = Names::new(reserved, drn.params.iter().map(|(name, _)| name.text.as_str()));
    let mut writer = Writer {
        drn,
        remarks: [names.changes("parameter"), tags.changes("label")].concat(),
        names,
        variables: drn.params.iter().map(|(name, _)| name.text.as_str()).zip(0..).collect(),
    };
    let mut lines =
        vec![if drn.is_continuous { "time continuous\n" } else { "time discrete from 1\n" }.to_owned()];
    for (name, default) in &drn.params {
        lines.push(format!(
            "param {}{}",
            writer.names.get(&name.text),
            default.iter().map(|value| format!(" = {value}")).join("")
        ));
    }
    lines.extend((!drn.params.is_empty()).then(String::new));
    let kept: HashSet<_> = kept.into_iter().collect();
    for (id, state) in drn.states.iter().enumerate() {
        let own = state
            .labels
            .iter()
            .filter(|label| kept.contains(label.as_str()))
            .unique()
            .map(|label| format!(" {}", tags.get(label)));
        lines.push(format!("state S{id} {}{}", if is_up(state) { "up" } else { "down" }, own.format("")));
    }
    lines.push(format!("start S{}\n", drn.start));
    lines.extend(writer.arcs()?);
    lines.extend(writer.measures()?);
    let mut head = vec!["# Imported from DRN by regenpoint.".to_owned()];
    head.extend(writer.remarks.iter().map(|remark| format!("# {}", remark.replace(char::is_control, " "))));
    Ok((head.into_iter().chain(lines).join("\n") + "\n", writer.remarks))
}

struct Writer<'d> {
    drn: &'d Drn,
    names: Names,
    variables: HashMap<&'d str, u32>,
    remarks: Vec<String>,
}

impl Writer<'_> {
    fn value(&self, formula: &Expr) -> Result<RatFn> {
        evaluate_input(formula, &mut |symbol| {
            let name = symbol.to_string();
            let variable = self.variables.get(name.as_str()).map(|&id| RatFn::var(Var(id)));
            variable.ok_or_else(|| {
                unknown("parameter", &name, self.drn.params.iter().map(|(name, _)| &name.text))
            })
        })
        .map_err(|error| error.at(formula.span()).hint("check this value"))
    }

    fn renamed(&self, formula: &Expr) -> Expr {
        formula.replace(&mut |part| {
            if let Expr::Name(name) = part { Some(Expr::name(self.names.get(&name.text))) } else { None }
        })
    }

    fn arcs(&mut self) -> Result<Vec<String>> {
        let (mut lines, mut mended) = (Vec::new(), 0);
        for (id, state) in self.drn.states.iter().enumerate() {
            let values: Vec<_> = state.edges.iter().map(|(_, weight)| self.value(weight)).try_collect()?;
            let numbers = values.iter().map(RatFn::as_rational).collect_vec();
            if let Some(edge) =
                numbers.iter().position(|number| number.as_ref().is_some_and(Signed::is_negative))
            {
                return Err(Error::new(format!("state {id} has an edge with a negative value"))
                    .at(state.edges[edge].1.span())
                    .hint("check this value"));
            }
            let mut weights = state.edges.iter().map(|(_, weight)| self.renamed(weight)).collect_vec();
            let shortfall = self.shortfall(id, state, &RatFn::total(values.iter().cloned()))?;
            let largest =
                numbers.iter().position_max().and_then(|edge| Some((edge, numbers[edge].as_ref()?)));
            if let Some((edge, number)) = largest.filter(|_| !self.drn.is_continuous && !shortfall.vanishes())
            {
                weights[edge] = Expr::number(number + shortfall);
                mended += 1;
            }
            // A step to the same state is staying, and in continuous time it changes nothing.
            let moves = itertools::izip!(&state.edges, weights, &values)
                .filter(|((to, _), _, value)| *to != id && !value.vanishes());
            lines.extend(moves.map(|((to, _), weight, _)| format!("S{id} -> S{to} : {weight}")));
        }
        self.remarks.extend((mended > 0).then(|| format!("Rows that miss 1 by rounding: {mended}. The largest probability of each makes up the difference.")));
        Ok(lines)
    }

    /// What a state's edges lack of its exit rate, or of 1. Only rounding is allowed.
    fn shortfall(&self, id: usize, state: &State, total: &RatFn) -> Result<Rational> {
        let wanted = match (&state.exit_rate, self.drn.is_continuous) {
            (_, false) => RatFn::whole(1),
            (Some(rate), true) => self.value(rate)?,
            (None, true) => total.clone(),
        };
        let allowed = wanted
            .as_rational()
            .map_or(Rational::whole(0), |wanted| wanted.abs() / Rational::whole(ROUNDING));
        wanted.minus(total).as_rational().filter(|shortfall| shortfall.abs() <= allowed).ok_or_else(|| {
            let (what, hint) = match self.drn.is_continuous {
                true => {
                    ("its exit rate", "the edges of a CTMC are rates, and the value after `!` is their sum")
                }
                false => ("1", "list every edge, also the one to the state itself; nothing is rescaled"),
            };
            Error::new(format!("the edges of state {id} do not add up to {what}")).at(state.span).hint(hint)
        })
    }

    /// Each reward model becomes a measure: what it earns per unit of time in the long run.
    fn measures(&mut self) -> Result<Vec<String>> {
        let mut lines = Vec::new();
        for (index, name) in self.drn.rewards.iter().enumerate() {
            let mut earnings = Vec::new();
            for state in &self.drn.states {
                let steps = if self.drn.is_continuous {
                    Expr::sum(state.edges.iter().map(|(_, rate)| rate.clone()))
                } else {
                    Expr::integer(1)
                };
                let per_step =
                    state.action_rewards.get(index).map(|reward| Expr::product([reward.clone(), steps]));
                let earning = Expr::sum(state.rewards.get(index).cloned().into_iter().chain(per_step));
                self.value(&earning)?;
                earnings.push(self.renamed(&earning));
            }
            if name == "time" && earnings.iter().all(Expr::is_one) {
                continue;
            }
            self.remarks.extend((name == "time").then(|| {
                "The reward \"time\" is not 1 in every state, but MTSF counts the time in all of them."
                    .to_owned()
            }));
            let share = |(id, earning): (usize, Expr)| {
                Expr::product([earning, Expr::call("fraction", vec![Expr::name(format!("S{id}"))])])
            };
            let body = Expr::sum(earnings.into_iter().enumerate().map(share));
            lines.extend(
                lines.is_empty().then(|| "\n# Each reward per unit of time, in the long run.".to_owned()),
            );
            lines.push(format!(
                "measure {} = {body}",
                self.names.fresh(if name.is_empty() { "reward" } else { name })
            ));
        }
        Ok(lines)
    }
}

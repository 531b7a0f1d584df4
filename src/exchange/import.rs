//! Writes a chain that was read from DRN as a model file, which the builder checks as it would any other.

use std::collections::HashSet;

use itertools::Itertools;

use super::names::Names;
use super::rows::Rows;
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::model::{Class, Diagram, Listing, Marks, Model, Numbering, Outline, Space, unknown};
use crate::syntax::drn::{Drn, State};
use crate::syntax::{Expr, parse_statements};

/// Up to this many states a reward is written state by state. Beyond, the states that earn alike share a tag.
const SINGLY_UP_TO: usize = 100;

/// The model's text, and remarks on what had to change. `down` is a label, or one after `!` or `not`.
pub fn import(drn: &Drn, down: &str, limits: &Limits) -> Result<(String, Vec<String>)> {
    let labels = drn.states.iter().flat_map(|state| &state.labels).unique().map(String::as_str).collect_vec();
    let (label, is_negated) = down_label(down, &labels)?;
    let is_up = |state: &State| state.has(label) == is_negated;
    let says_nothing = |label: &str| {
        let agrees = |up: bool| drn.states.iter().all(|state| state.has(label) == (is_up(state) == up));
        label == "init" || (label == "up" && agrees(true)) || (label == "down" && agrees(false))
    };
    let kept = labels.into_iter().filter(|label| !says_nothing(label)).collect_vec();
    let clashes = |label: &&&str| {
        ["up", "down"].contains(&label.to_lowercase().as_str())
            || Space::state_named(label).is_some_and(|state| state < drn.states.len())
    };
    let mut tags = Names::new(&kept.iter().filter(clashes).join(" "), kept.iter().copied());
    let reserved = if drn.is_continuous { "MTSF A R s" } else { "MTSF A R h" };
    let mut names = Names::new(reserved, drn.params.iter().map(|(name, _)| name.text.as_str()));
    let mut remarks = [names.changes("parameter"), tags.changes("label")].concat();

    let mut rows = Rows::new(drn, &names);
    let mut space = rows.space(&mut remarks)?;
    let (kept, mut classes): (HashSet<_>, _) = (kept.into_iter().collect(), Numbering::default());
    space.class_of = drn.states.iter().map(|state| classes.number((is_up(state), &state.labels))).collect();
    let class = |(up, labels): (bool, &Vec<String>)| {
        let own = labels.iter().filter(|label| kept.contains(label.as_str())).unique();
        Class { up, tags: own.map(|label| tags.get(label).to_owned()).collect(), clocks: Vec::new() }
    };
    space.classes = classes.things().map(class).collect();
    let mut rewards = Vec::new();
    for (index, name) in drn.rewards.iter().enumerate() {
        let earnings = rows.earnings(index, &mut space)?;
        if name == "time" && earnings.iter().unique().all(|earning| space.formulas.formula(*earning).is_one())
        {
            continue;
        }
        remarks.extend((name == "time").then(|| {
            "The reward \"time\" is not 1 in every state, but MTSF counts the time in all of them.".to_owned()
        }));
        rewards.push((if name.is_empty() { "reward" } else { name }, earnings));
    }

    let mut head =
        if drn.is_continuous { "time continuous\n\n" } else { "time discrete from 1\n\n" }.to_owned();
    for (name, default) in &drn.params {
        head += &format!(
            "param {}{}\n",
            names.get(&name.text),
            default.iter().map(|value| format!(" = {value}")).join("")
        );
    }
    head.extend((!drn.params.is_empty()).then_some('\n'));
    let (mut listing, mut marks) = (Listing::new(&space, |_| None), Marks::default());
    // Each reward model becomes a measure: what it earns per unit of time in the long run.
    let mut tail =
        if rewards.is_empty() { "" } else { "\n# Each reward per unit of time, in the long run.\n" }
            .to_owned();
    for (name, earnings) in rewards {
        let name = names.fresh(name);
        let share = |(id, earning): (usize, &u32)| {
            Expr::product([
                space.formulas.formula(*earning),
                Expr::call("fraction", vec![Expr::name(format!("S{id}"))]),
            ])
        };
        let body = match earnings.len() <= SINGLY_UP_TO {
            true => Expr::sum(earnings.iter().enumerate().map(share)),
            false => listing.average(&earnings, |value| {
                let tag = tags.fresh(&format!("{name}_{value}"));
                marks.tags.insert(tag.clone());
                tag
            }),
        };
        tail += &format!("measure {name} = {body}\n");
    }
    check(&[&*head, &tail].concat(), &listing, marks, limits)?;

    let mut text = "# Imported from DRN by regenpoint.\n".to_owned();
    text.extend(remarks.iter().map(|remark| format!("# {}\n", remark.replace(char::is_control, " "))));
    text += &head;
    listing.write_states(&mut text);
    text += &format!("start S{}\n\n", drn.start);
    listing.write_arcs(&[], &mut text);
    Ok((text + &tail, remarks))
}

/// The label, and whether the down states are those without it.
fn down_label<'a>(down: &'a str, labels: &[&str]) -> Result<(&'a str, bool)> {
    let negated =
        down.strip_prefix(['!', '¬']).or(down.strip_prefix("not ")).filter(|_| !labels.contains(&down));
    let label = negated.map_or(down, |label| label.trim().trim_matches('"'));
    if labels.contains(&label) {
        return Ok((label, negated.is_some()));
    }
    let mut error =
        unknown("label", label, labels.iter().map(|label| label.to_string()).collect_vec().iter());
    error.diagnostics[0].message += ": --down names the label of the failed states";
    Err(error)
}

/// `statements` are all of the model but its states and arcs.
fn check(statements: &str, listing: &Listing, marks: Marks, limits: &Limits) -> Result<()> {
    let diagram = match listing.space.states() <= SINGLY_UP_TO {
        true => Diagram::Listed(listing, Outline::default()),
        false => Diagram::Outlined(Outline { marks, ..Outline::default() }),
    };
    // The places of such errors are not in the DRN file.
    Model::build(parse_statements(statements), diagram, limits, None).map(drop).map_err(|error| {
        Error::new(format!("this chain gives no valid model: {}", error.message()))
            .hint("check its parameters and rewards")
    })
}

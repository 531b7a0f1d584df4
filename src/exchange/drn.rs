//! Writes a Markov chain in DRN, Storm's explicit format.

use itertools::Itertools;

use super::chain::{Chain, Dialect};
use crate::algebra::{Field, RatFn};
use crate::error::Result;
use crate::model::Time;
use crate::solve::Symbols;
use crate::syntax::Expr;
use crate::syntax::drn::DEFAULT_REMARK;

/// The words of Storm's expressions.
const RESERVED: &str = "ceil false floor func log max min mod pow round true";

/// The text, and remarks on what had to change.
pub fn drn(symbols: &Symbols) -> Result<(String, Vec<String>)> {
    let high_power = |base: Expr, exponent| Expr::call("", vec![base.raised_to(exponent)]);
    let chain = Chain::new(symbols, Dialect { reserved: RESERVED, reserved_marks: "", high_power })?;
    let (model, rows, is_continuous) =
        (chain.model, &chain.markov.rows, chain.model.time == Time::Continuous);
    let formula = |value: &RatFn| chain.formula(value).to_string().replace(' ', "");
    let params = chain.markov.params().into_iter().map(|id| &model.params[id]).collect_vec();
    let mut lines = chain.header();
    let defaults =
        params.iter().filter_map(|param| Some((chain.params.get(&param.name.text), param.default.as_ref()?)));
    lines.extend(defaults.map(|(name, value)| format!("{DEFAULT_REMARK} {name} = {value}")));
    lines.push(format!(
        "@type: {}\n@parameters\n{}\n@reward_models\n{}\n@nr_states\n{count}\n@nr_choices\n{count}\n@model",
        if is_continuous { "CTMC" } else { "DTMC" },
        params.iter().map(|param| chain.params.get(&param.name.text)).format(" "),
        ["time"].into_iter().chain(chain.rewards.iter().map(String::as_str)).format(" "),
        count = rows.len(),
    ));
    for (index, row) in rows.iter().enumerate() {
        let mut words = vec![format!("state {index}")];
        words.extend(
            is_continuous.then(|| {
                format!("!{}", formula(&RatFn::total(row.next.iter().map(|(_, rate)| rate.clone()))))
            }),
        );
        let rewards =
            [u8::from(row.state.is_some()).to_string()].into_iter().chain(row.counted.iter().map(formula));
        words.push(format!("[{}]", rewards.format(",")));
        words.extend((index == chain.markov.start).then(|| "init".to_owned()));
        let labels = chain.labels.iter().filter(|(_, has)| row.state.is_some_and(|state| has[state]));
        words.extend(labels.map(|(label, _)| label.clone()));
        lines.extend([words.join(" "), "\taction 0".to_owned()]);
        lines.extend(row.next.iter().map(|(to, value)| format!("\t\t{to} : {}", formula(value))));
    }
    Ok((lines.join("\n") + "\n", chain.remarks))
}

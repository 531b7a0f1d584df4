//! Writes a Markov chain in the PRISM language.

use itertools::Itertools;

use super::chain::{Chain, Dialect};
use crate::algebra::Field;
use crate::error::Result;
use crate::model::Time;
use crate::solve::Symbols;
use crate::syntax::{Expr, Precedence};

/// The keywords of PRISM, and those that Storm adds.
const RESERVED: &str = "A bool C ceil clock const ctmc ctmdp double dtmc E endinit endinvariant endmodule endobservables endplayer \
    endrewards endsystem F false filter floor formula func G global I init int invariant label log LRA ma max mdp min mod module multi \
    nondeterministic observable observables of P player Pmax Pmin pomdp popta pow prob probabilistic pta quantile R rate rewards \
    Rmax Rmin round S smg stochastic system T true U W X csg idtmc imdp ipomdp lts stpg tptg \
    maxmax maxmin minmax minmin Pmaxmax Pmaxmin Pminmax Pminmin Rmaxmax Rmaxmin Rminmax Rminmin";

/// The text, and remarks on what had to change.
pub fn prism(symbols: &Symbols) -> Result<(String, Vec<String>)> {
    let high_power = |base, exponent| Expr::call("pow", vec![base, exponent]);
    let mut chain =
        Chain::new(symbols, Dialect { reserved: RESERVED, reserved_marks: RESERVED, high_power })?;
    let (variable, module) = (chain.params.fresh("x"), chain.params.fresh("diagram"));
    let (model, rows) = (chain.model, &chain.markov.rows);
    let weight = |value| match chain.formula(value) {
        sum if sum.precedence() == Precedence::Sum => format!("({sum})"),
        other => other.to_string(),
    };
    let mut lines = chain.header();
    lines.push(if model.time == Time::Continuous { "\nctmc\n" } else { "\ndtmc\n" }.to_owned());
    for param in chain.markov.params().into_iter().map(|id| &model.params[id]) {
        let about = param
            .default
            .iter()
            .map(|value| format!("default {value}"))
            .chain(param.description.clone())
            .join(": ");
        lines.push(format!(
            "const double {};{}{about}",
            chain.params.get(&param.name.text),
            if about.is_empty() { "" } else { " // " }
        ));
    }
    lines.push(format!(
        "\nmodule {module}\n  {variable} : [0..{}] init {};",
        (rows.len() - 1).max(1),
        chain.markov.start
    ));
    for (index, row) in rows.iter().enumerate() {
        let updates =
            row.next.iter().map(|(to, value)| format!("{} : ({variable}'={to})", weight(value))).join(" + ");
        let name = row.state.map_or("the draw", |state| &model.states[state].name.text);
        lines.push(format!("  [] {variable}={index} -> {updates}; // {name}"));
    }
    lines.push("endmodule\n".to_owned());
    for (label, has) in &chain.labels {
        let members = rows.iter().positions(|row| row.state.is_some_and(|state| has[state])).collect_vec();
        let run = |run: &[usize]| match run {
            [first, _, .., last] => format!("({variable}>={first} & {variable}<={last})"),
            _ => run.iter().map(|index| format!("{variable}={index}")).join(" | "),
        };
        let condition = members.chunk_by(|a, b| a + 1 == *b).map(run).join(" | ");
        lines.push(format!("label \"{label}\" = {};", if members.is_empty() { "false" } else { &condition }));
    }
    let timed = if rows[0].state.is_some() { "true".to_owned() } else { format!("{variable}>0") };
    lines.push(format!("\nrewards \"time\"\n  {timed} : 1;\nendrewards"));
    for (count, reward) in chain.rewards.iter().enumerate() {
        let earning =
            rows.iter().map(|row| &row.counted[count]).enumerate().filter(|(_, value)| !value.vanishes());
        let items =
            earning.map(|(index, value)| format!("  {variable}={index} : {};\n", weight(value))).join("");
        lines.push(format!(
            "\nrewards \"{reward}\"\n{}endrewards",
            if items.is_empty() { "  true : 0;\n" } else { &items }
        ));
    }
    Ok((lines.join("\n") + "\n", chain.remarks))
}

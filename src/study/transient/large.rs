//! Gauges of a large process without clocks, by sparse steps.

use itertools::Itertools;

use super::reading::Gauge;
use super::{Estimate, Series};
use crate::algebra::Rational;
use crate::error::Result;
use crate::limits::{self, Limits};
use crate::model::Time;
use crate::numeric::sparse::{Horizon, NONE, Rates, WORK_FOR_FILL, in_time};
use crate::solve::large::{Flat, reached};
use crate::solve::values::to_f64;
use crate::solve::{Kind, Primitive};

/// The gauges of the process stopped at `target`.
pub fn solve(
    flat: &Flat,
    target: Option<&str>,
    gauges: &[Gauge],
    at: &[Rational],
    limits: &Limits,
) -> Result<Series<Estimate>> {
    let stopped = flat.stopped(target);
    let (nodes, mut place) = (reached(flat, &stopped), vec![NONE; flat.nodes()]);
    nodes.iter().zip(0..).for_each(|(node, own)| place[*node as usize] = own);
    let (mut rates, mut start) = (Rates::with_capacity(flat.arcs()), vec![0.0; nodes.len()]);
    for node in nodes.iter().map(|node| *node as usize) {
        flat.edges(node)
            .filter(|_| !stopped[node])
            .for_each(|(to, kind)| rates.push(place[to as usize], kind.weight));
        rates.end_row();
    }
    flat.start.iter().for_each(|(node, chance)| start[place[*node as usize] as usize] += chance);
    // Each gauge is what it earns less what it loses. Only an average can lose.
    let (mut rewards, mut has_losses) = (Vec::new(), Vec::new());
    for gauge in gauges {
        let earned = match gauge {
            Gauge::Reliability => stopped.iter().map(|stopped| f64::from(!stopped)).collect(),
            Gauge::Of(Primitive { kind: Kind::Fraction, tag }) => flat.earnings(tag),
            Gauge::Of(Primitive { kind: Kind::Frequency, tag }) => flat.counted(tag, false),
            Gauge::Of(_) => stopped.iter().map(|stopped| f64::from(*stopped)).collect_vec(),
        };
        has_losses.push(earned.iter().any(|rate| *rate < 0.0));
        let signs = [1.0, -1.0].into_iter().take(1 + usize::from(has_losses[has_losses.len() - 1]));
        rewards.extend(
            signs.map(|sign| nodes.iter().map(|node| (sign * earned[*node as usize]).max(0.0)).collect_vec()),
        );
    }
    let times = at.iter().map(to_f64).collect_vec();
    let horizon = Horizon {
        times: &times,
        is_discrete: flat.model.time != Time::Continuous,
        most_work: WORK_FOR_FILL * limits.fill as f64,
    };
    let too_late = || {
        let mut error =
            limits::too_much_work(&format!("stepping {} states to the last time", nodes.len()), limits);
        error.diagnostics[0].hint =
            Some("ask for earlier times, or raise it with --max-fill; `eval` gives the long run".to_owned());
        error
    };
    let mut found = in_time(rates, start, &rewards, &horizon).ok_or_else(too_late)?.into_iter();
    let series = |has_losses: bool| {
        let (gains, losses) = (found.next().unwrap_or_default(), has_losses.then(|| found.next()).flatten());
        let lost = |time: usize, which: usize| losses.as_ref().map_or([0.0; 2], |losses| losses[time][which]);
        let net = |time: usize, which: usize| Estimate {
            value: gains[time][which][0] - lost(time, which)[0],
            error: gains[time][which][1] + lost(time, which)[1],
        };
        (0..gains.len()).map(|time| [net(time, 0), net(time, 1)]).collect()
    };
    Ok(has_losses.into_iter().map(series).collect())
}

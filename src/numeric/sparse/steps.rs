//! A large chain in time, one uniformised step after another, until its shape has settled.

use super::jumps::poisson;
use super::rates::Rates;
use crate::platform::parallel::*;
use crate::progress::Progress;

/// The Poisson series stops at this chance.
const TRUNCATION: f64 = 1e-40;
/// Smaller chances are dropped: their products would be subnormal, and slow.
const NEGLIGIBLE: f64 = 1e-250;
/// A shape has settled if no chance above `SLIGHT` has moved by this share over the last fifth of the steps.
const SETTLED: f64 = 1e-11;
const SLIGHT: f64 = 1e-60;
const CHUNK: usize = 8192;
/// Each step keeps a few numbers.
const MOST_STEPS: usize = 10_000_000;

pub struct Horizon<'a> {
    pub times: &'a [f64],
    pub is_discrete: bool,
    /// In edges visited.
    pub most_work: f64,
}

/// A reward at a time and its total until then, each with its error.
pub type Reading = [[f64; 2]; 2];

/// A reward along the steps. Its signs are kept apart, so that the error can rest on their sizes.
#[derive(Default)]
struct Series {
    /// At each step: the reward, and the sum of those before.
    known: Vec<[f64; 2]>,
    /// At the last step: in the nodes that are never left, in the others, and passing from these to those.
    tail: [f64; 3],
}

/// What is left of the nodes that can be left shrinks by `decay` in each step.
struct Settled {
    decay: f64,
    error: f64,
}

/// For each reward, which must not be negative, its reading at each time. None if that is too much work.
pub fn in_time(
    mut rates: Rates,
    start: Vec<f64>,
    rewards: &[Vec<f64>],
    horizon: &Horizon,
) -> Option<Vec<Vec<Reading>>> {
    let exits: Vec<_> = (0..rates.nodes()).map(|node| rates.exit(node)).collect();
    // A little above the fastest rate, so that the steps have no period.
    let pace = if horizon.is_discrete { 1.0 } else { 1.05 * exits.iter().copied().fold(1e-100, f64::max) };
    rates.divide(|_| pace);
    let latest = horizon.times.iter().copied().fold(0.0, f64::max) * pace;
    let needed = if horizon.is_discrete { latest } else { latest + 14.0 * latest.sqrt() + 60.0 };
    let farthest = (0..rates.nodes()).scan(0, |far, node| {
        *far = rates.targets(node).iter().fold(node.max(*far), |far, &to| far.max(to as usize));
        Some(*far + 1)
    });
    let (farthest, into): (Vec<_>, _) = (farthest.collect(), rates.reversed());
    drop(rates);
    let stays: Vec<_> = exits.iter().map(|exit| (1.0 - exit / pace).max(0.0)).collect();
    let mut series: Vec<Series> = rewards.iter().map(|_| Series::default()).collect();
    let (mut now, mut next, mut earlier) = (start.clone(), vec![0.0; start.len()], start);
    let (mut work, mut next_look, mut settled, mut end) = (0.0, 16, None, now.len());
    let progress = Progress::new("stepping", needed.min(MOST_STEPS as f64) as usize);
    for step in 0.. {
        let used = now[..end].iter().rposition(|chance| *chance > 0.0).unwrap_or(0);
        for (series, reward) in series.iter_mut().zip(rewards) {
            let before = series.known.last().map_or(0.0, |[last, before]| last + before);
            series.known.push([dot(&now[..=used], reward), before]);
        }
        if step as f64 >= needed {
            break;
        } else if step == next_look {
            next_look += step / 4;
            settled = settle(&into, &exits, &now, &earlier, rewards, &mut series);
            if settled.is_some() {
                break;
            }
            earlier.clone_from(&now);
        }
        end = farthest[used].max(if step == 0 { 0 } else { end });
        work += (into.first[end] + end * (1 + rewards.len()) + 50) as f64;
        if work > horizon.most_work || step > MOST_STEPS {
            return None;
        }
        let advance = |(chunk, next): (usize, &mut [f64])| {
            for (node, next) in (chunk * CHUNK..).zip(next) {
                let chance = into.gather(node, &now) + stays[node] * now[node];
                *next = if chance < NEGLIGIBLE { 0.0 } else { chance };
            }
        };
        match end > 2 * CHUNK {
            true => next[..end].par_chunks_mut(CHUNK).enumerate().for_each(advance),
            false => advance((0, &mut next[..end])),
        }
        std::mem::swap(&mut now, &mut next);
        if step == 0 {
            next.fill(0.0);
        }
        progress.advance(1);
    }
    let read = |(series, reward): (&Series, &Vec<f64>)| {
        let largest = reward.iter().copied().fold(0.0, f64::max);
        horizon
            .times
            .par_iter()
            .map(|&time| series.read(time, (!horizon.is_discrete).then_some(pace), largest, settled.as_ref()))
            .collect()
    };
    Some(series.iter().zip(rewards).map(read).collect())
}

/// In blocks, so that the rounding grows slowly.
fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.chunks(256)
        .zip(right.chunks(256))
        .map(|(left, right)| left.iter().zip(right).map(|(a, b)| a * b).sum::<f64>())
        .sum()
}

/// From a single start, a slow change shows as a large relative one in the nodes that it leads to, so none is missed.
fn settle(
    into: &Rates,
    exits: &[f64],
    now: &[f64],
    earlier: &[f64],
    rewards: &[Vec<f64>],
    series: &mut [Series],
) -> Option<Settled> {
    let is_live: Vec<_> = exits.iter().map(|exit| f64::from(*exit > 0.0)).collect();
    let (alive, was_alive) = (dot(now, &is_live), dot(earlier, &is_live));
    let live = (0..now.len()).filter(|&node| exits[node] > 0.0);
    let moved =
        |node: usize| (now[node] / alive - earlier[node] / was_alive).abs() / (now[node] / alive + SLIGHT);
    let error = if alive < SLIGHT { 0.0 } else { live.map(moved).fold(0.0, f64::max) };
    if error > SETTLED {
        return None;
    }
    let part = |of: &dyn Fn(usize) -> f64, live: bool| {
        (0..now.len())
            .map(|node| if live == (exits[node] > 0.0) { of(node) } else { 0.0 })
            .collect::<Vec<_>>()
    };
    let parts = [
        part(&|node| now[node], false),
        part(&|node| now[node], true),
        part(&|node| into.gather(node, now), false),
    ];
    series
        .iter_mut()
        .zip(rewards)
        .for_each(|(series, reward)| series.tail = parts.each_ref().map(|part| dot(part, reward)));
    let decay =
        if alive > 0.0 { (parts[2].iter().sum::<f64>() / alive).min(1.0 - f64::EPSILON) } else { 0.0 };
    Some(Settled { decay, error: 10.0 * error })
}

impl Series {
    /// After a number of steps past the last known one that has this mean and variance: the reward, and the sum of those before.
    fn beyond(&self, mean: f64, variance: f64, decay: f64) -> [f64; 2] {
        let ([dead, live, passing], before) = (self.tail, self.known.last().map_or(0.0, |last| last[1]));
        // Of a Poisson number, `variance` counts all steps and `mean` those past the last known one.
        let logarithm = (mean - variance) * (-decay).ln_1p() - variance * decay;
        let summed = if decay > 0.0 { -logarithm.exp_m1() / decay } else { mean };
        let summed_twice = match decay * mean {
            share if share > 1e-4 => (mean - summed) / decay,
            share => {
                (mean * mean + variance - mean) / 2.0
                    - (mean * mean + 3.0 * (variance - mean)) * share * (1.0 - share / 4.0) / 6.0
            }
        };
        [
            dead + live * logarithm.exp() + passing * summed,
            before + dead * mean + live * summed + passing * summed_twice,
        ]
    }

    fn read(&self, time: f64, pace: Option<f64>, largest: f64, settled: Option<&Settled>) -> Reading {
        let (steps, last) = (time * pace.unwrap_or(1.0), (self.known.len() - 1) as f64);
        let decay = settled.map_or(0.0, |settled| settled.decay);
        let at = |step: f64| {
            if step <= last { self.known[step as usize] } else { self.beyond(step - last, 0.0, decay) }
        };
        let mut sums = [0.0; 2];
        match pace {
            None => sums = at(steps),
            Some(_) if steps * (1.0 - decay) - 14.0 * steps.sqrt() > last => {
                sums = self.beyond(steps - last, steps, decay)
            }
            Some(_) => poisson(steps, TRUNCATION, |count, chance| {
                sums.iter_mut().zip(at(count as f64)).for_each(|(sum, part)| *sum += chance * part)
            }),
        }
        let rounding = (2.0 * (steps + 14.0 * steps.sqrt()).min(last) + 64.0) * f64::EPSILON;
        let share = rounding + settled.map_or(0.0, |settled| settled.error);
        // A chance that has decayed to `e^-x` has `x` times the relative error of its rate.
        [(sums[0], largest), (sums[1] / pace.unwrap_or(1.0), largest * time)].map(|(value, scale)| {
            let decayed = if value > 0.0 { (scale / value).ln().max(1.0) } else { 0.0 };
            [value, value * share * decayed + 100.0 * scale * TRUNCATION * steps.min(1.0)]
        })
    }
}

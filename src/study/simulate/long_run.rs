//! Estimates of long-run shares of time and of frequencies.
//!
//! Each history settles in a closed class, forgets its start, and is then watched through a window of time.
//! Averaging over histories weights the classes, and needs no regeneration point.

use itertools::Itertools;
use rand::RngExt;

use super::path::Path;
use super::{FEWEST_SIGHTINGS, Finding, Sample, Simulator};
use crate::model::{Arc, StateId};
use crate::solve::question::{Kind, Primitive};

/// A window is this many times as long as the warm-up before it.
const WINDOW: f64 = 8.0;

/// Sums over the histories of one batch.
struct Sums {
    histories: f64,
    /// For each primitive, the sum of its averages over the windows.
    averages: Vec<f64>,
    /// For each primitive, how often it was counted or its set of states was entered or left.
    sightings: Vec<f64>,
    /// For each closed class, the histories that ended in it.
    endings: Vec<f64>,
    /// The states that no window saw.
    unseen: Vec<StateId>,
}

/// What one primitive gains per unit of time in each state, and each time that an arc is taken.
struct Reward {
    in_state: Vec<bool>,
    on_arc: Vec<bool>,
}

impl Simulator<'_> {
    /// The findings, and a remark if the windows missed part of the diagram.
    pub(super) fn long_run(&self, primitives: &[Primitive]) -> (Vec<Finding>, Option<String>) {
        let model = self.diagram.model;
        let reachable = self.arrows.reachable(model.start, |_| false);
        let classes =
            self.arrows.closed_classes().into_iter().filter(|class| reachable[class[0]]).collect_vec();
        let mut class_of = vec![None; model.states.len()];
        classes
            .iter()
            .enumerate()
            .for_each(|(id, class)| class.iter().for_each(|&state| class_of[state] = Some(id)));
        let reward = |primitive: &Primitive| {
            let is_share = primitive.kind == Kind::Fraction;
            Reward {
                in_state: model
                    .states_with(&primitive.tag)
                    .into_iter()
                    .map(|tagged| tagged && is_share)
                    .collect(),
                on_arc: model
                    .arcs
                    .iter()
                    .map(|arc| !is_share && arc.counts.contains(&primitive.tag))
                    .collect(),
            }
        };
        let rewards = primitives.iter().map(reward).collect_vec();
        let batches = self.batches("", |path| self.windows(path, &class_of, classes.len(), &rewards));
        let recurring =
            self.instance.arcs.iter().flatten().filter(|arc| class_of[model.arcs[arc.id].from].is_some());
        let recurring = recurring.map(|arc| (arc.id, &model.arcs[arc.id])).collect_vec();
        let finding = |(id, reward): (usize, &Reward)| {
            let varies = recurring.iter().any(|(id, arc)| reward.is_seen_on(*id, arc));
            let levels = classes.iter().map(|class| reward.in_state[class[0]]);
            if let (false, Ok(level)) = (varies, levels.clone().all_equal_value()) {
                return Finding::Certain(f64::from(level));
            }
            let Some(batches) = &batches else {
                return Finding::Unknown(format!(
                    "a history did not settle in {} events",
                    self.longest_history()
                ));
            };
            let endings = |level: bool| {
                let alike = levels.clone().positions(|other| other == level);
                alike.map(|class| batches.iter().map(|sums| sums.endings[class]).sum::<f64>()).sum::<f64>()
            };
            let sightings = if varies {
                batches.iter().map(|sums| sums.sightings[id]).sum()
            } else {
                endings(true).min(endings(false))
            };
            if sightings < FEWEST_SIGHTINGS {
                return Finding::Unknown(format!("it rests on an event that was seen {sightings} times"));
            }
            Finding::Sampled(Sample::of(batches, |sums| [sums.histories, sums.averages[id], 0.0], false))
        };
        let findings = rewards.iter().enumerate().map(finding).collect();
        (findings, batches.and_then(|batches| self.remark_on_unseen(&batches)))
    }

    fn remark_on_unseen(&self, batches: &[Sums]) -> Option<String> {
        const NAMED: usize = 5;
        let is_unseen =
            |state: &&StateId| batches.iter().all(|sums| sums.unseen.binary_search(state).is_ok());
        let unseen = batches.first()?.unseen.iter().filter(is_unseen).collect_vec();
        let names =
            unseen.iter().take(NAMED).map(|&&state| &self.diagram.model.states[state].name).join(", ");
        let more =
            if unseen.len() > NAMED { format!(" and {} more", unseen.len() - NAMED) } else { String::new() };
        let remark = format!("The long-run estimates leave out {names}{more}: no history was seen there.");
        (!unseen.is_empty()).then_some(remark)
    }

    fn windows(
        &self,
        path: &mut Path,
        class_of: &[Option<usize>],
        classes: usize,
        rewards: &[Reward],
    ) -> Option<Sums> {
        // With several classes, more and shorter histories are needed to weight them.
        let warm_up = self.batch_events() / if classes > 1 { 100 } else { 8 };
        let zeros = vec![0.0; rewards.len()];
        let mut sums = Sums {
            histories: 0.0,
            averages: zeros.clone(),
            sightings: zeros,
            endings: vec![0.0; classes],
            unseen: Vec::new(),
        };
        let mut seen = vec![false; class_of.len()];
        while path.events < self.batch_events() {
            path.start_again();
            let last_event = path.events + self.longest_history();
            while class_of[path.state].is_none() {
                path.step().filter(|_| path.events <= last_event)?;
            }
            sums.histories += 1.0;
            sums.endings[class_of[path.state]?] += 1.0;
            let scale: f64 = (0..warm_up.max(1)).map_while(|_| path.step()).map(|(wait, _)| wait).sum();
            let scale = if scale > 0.0 { scale } else { 1.0 };
            // The window opens at a random time, so that it favours no phase of a periodic model.
            let (mut now, length) = (-scale * path.random.random::<f64>(), WINDOW * scale);
            while now < length {
                let (state, step) = (path.state, path.step());
                let then = now + step.map_or(f64::INFINITY, |(wait, _)| wait);
                if path.events > last_event || then.is_nan() {
                    return None;
                }
                let share = (then.min(length) - now.max(0.0)).max(0.0) / length;
                let taken = step.filter(|_| (0.0..length).contains(&then)).map(|(_, arc)| arc);
                for (id, reward) in rewards.iter().enumerate() {
                    sums.averages[id] += if reward.in_state[state] { share } else { 0.0 };
                    if let Some(arc) =
                        taken.filter(|&arc| reward.is_seen_on(arc, &self.diagram.model.arcs[arc]))
                    {
                        sums.sightings[id] += 1.0;
                        sums.averages[id] += if reward.on_arc[arc] { 1.0 / length } else { 0.0 };
                    }
                }
                seen[state] |= then >= 0.0;
                now = then;
            }
        }
        sums.unseen = (0..seen.len()).filter(|&state| class_of[state].is_some() && !seen[state]).collect();
        Some(sums)
    }
}

impl Reward {
    fn is_seen_on(&self, id: usize, arc: &Arc) -> bool {
        self.on_arc[id] || self.in_state[arc.from] != self.in_state[arc.to]
    }
}

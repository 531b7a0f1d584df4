//! Estimates of the time until a set of states is first entered, and of the chance that it ever is.

use super::path::Path;
use super::{FEWEST_SIGHTINGS, Finding, Sample, Simulator};
use crate::solve::question::{Kind, Primitive};

/// Sums over the histories of one batch.
#[derive(Default)]
struct Sums {
    histories: f64,
    arrivals: f64,
    time: f64,
    square: f64,
}

impl Simulator<'_> {
    pub(super) fn first_passage(&self, tag: &str, primitives: &[Primitive]) -> Vec<Finding> {
        let model = self.diagram.model;
        let target = model.states_with(tag);
        let hopeful = self.arrows.leading_to(&target);
        let on_the_way = self.arrows.reachable(model.start, |state| target[state]);
        let may_miss = on_the_way.iter().zip(&hopeful).any(|(reached, hopeful)| *reached && !hopeful);
        let batches = self.batches(tag, |path| self.passages(path, &target, &hopeful));
        let total = |sum: fn(&Sums) -> f64| batches.iter().flatten().map(sum).sum::<f64>();
        let (arrivals, misses) = (total(|sums| sums.arrivals), total(|sums| sums.histories - sums.arrivals));
        // Clocks can rule out a path of the diagram, so with them only a history shows that it is taken.
        let is_markov = model.clocks.is_empty();
        let finding = |primitive: &Primitive| match (primitive.kind, &batches) {
            (Kind::Reach, _) if !hopeful[model.start] => Finding::Certain(0.0),
            (Kind::Reach, _) if !may_miss && is_markov => Finding::Certain(1.0),
            (Kind::TimeTo | Kind::VarianceTo, _) if misses > 0.0 || (may_miss && is_markov) => {
                Finding::Infinite
            }
            (_, None) => Finding::Unknown(format!(
                "a history did not reach `{tag}` in {} events",
                self.longest_history()
            )),
            (Kind::Reach, _) if may_miss && arrivals.min(misses) < FEWEST_SIGHTINGS => Finding::Unknown(
                format!("`{tag}` was reached in {arrivals} histories and missed in {misses}"),
            ),
            (Kind::TimeTo | Kind::VarianceTo, _) if may_miss => Finding::Unknown(format!(
                "the diagram has a path that avoids `{tag}` for ever, though no history took it"
            )),
            (kind, Some(batches)) => Finding::Sampled(Sample::of(
                batches,
                |sums| match kind {
                    Kind::Reach => [sums.histories, sums.arrivals, 0.0],
                    _ => [sums.histories, sums.time, sums.square],
                },
                kind == Kind::VarianceTo,
            )),
        };
        primitives.iter().map(finding).collect()
    }

    /// Each history is run to its end, which keeps the ratio of the sums free of bias. `None` if one does not end.
    fn passages(&self, path: &mut Path, target: &[bool], hopeful: &[bool]) -> Option<Sums> {
        let uncounted = f64::from(self.diagram.model.time.counts_from_zero());
        let mut sums = Sums::default();
        while path.events < self.batch_events() {
            path.start_again();
            let (mut time, last_event) = (0.0, path.events + self.longest_history());
            while hopeful[path.state] && !target[path.state] {
                time += path.step().filter(|_| path.events <= last_event)?.0;
            }
            path.events += 1;
            sums.histories += 1.0;
            if target[path.state] {
                let time = (time - uncounted).max(0.0);
                (sums.arrivals, sums.time, sums.square) =
                    (sums.arrivals + 1.0, sums.time + time, sums.square + time * time);
            }
        }
        Some(sums)
    }
}

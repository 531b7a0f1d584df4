//! The order in which bounded clocks can end. It decides which arcs can be taken, and so which closed form is right.

use itertools::Itertools;

use super::{ClockId, Model, Scope, Setting};
use crate::algebra::{Field, Rational};
use crate::laws::Law;

/// Points that are tried for the parameters that have no value.
const TRIALS: usize = 96;

/// One end of a law lies before another.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Condition<F> {
    pub below: F,
    pub above: F,
    /// False if the two may also be equal.
    pub is_strict: bool,
}

/// How the ends of bounded clocks that run together lie at the setting's values, also where they are symbols.
#[derive(Clone, Debug)]
pub struct Order<F> {
    /// Every two ends of every race.
    pub facts: Vec<Condition<F>>,
    /// The facts from which the others follow, given that each law is valid.
    pub conditions: Vec<Condition<F>>,
    /// The first of each pair always ends before the second.
    outrun: Vec<[ClockId; 2]>,
}

/// Of ends that coincide, a last time comes before a first time: a tie has the chance 0.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum End {
    Last,
    Only,
    First,
}

/// For each clock, the ends of its law if that is bounded.
type Ends = Vec<Option<[Rational; 2]>>;

impl<F: Field> Order<F> {
    pub(super) fn new(model: &Model, setting: &Setting, laws: &[Law<F>]) -> Order<F> {
        let bounded = |clock: &ClockId| laws[*clock].support().ends().is_some();
        let together = model.states.iter().filter(|state| state.clocks.len() > 1);
        let races =
            together.flat_map(|state| state.clocks.iter().copied().filter(bounded).array_combinations());
        let races: Vec<[ClockId; 2]> = races.unique().collect();
        let at = |ends: Ends| Order::at(model, &ends, &races, laws);
        if races.is_empty() {
            return at(Vec::new());
        }
        numbers(laws.iter().map(|law| law.try_map(|argument| argument.as_rational().ok_or(())).ok()), laws)
            .or_else(|| ends_at(model, setting, laws))
            .map(at)
            // Without values, the order in which most arcs can be taken is the likeliest to be meant.
            .or_else(|| {
                let tried = (0..TRIALS).filter_map(|number| ends_at(model, &trial(setting, number), laws));
                tried.map(at).min_by_key(|order| order.outrun.len())
            })
            .unwrap_or_else(|| Order::at(model, &Vec::new(), &[], laws))
    }

    fn at(model: &Model, values: &Ends, races: &[[ClockId; 2]], laws: &[Law<F>]) -> Order<F> {
        let mut order = Order { facts: Vec::new(), conditions: Vec::new(), outrun: Vec::new() };
        let ends = |&clock: &ClockId| match (&values[clock], laws[clock].support().ends()) {
            (Some([time, _]), Some([only, _])) if laws[clock].fixed_time().is_some() => {
                vec![(time, End::Only, clock, only)]
            }
            (Some([low, high]), Some([first, last])) => {
                vec![(low, End::First, clock, first), (high, End::Last, clock, last)]
            }
            _ => Vec::new(),
        };
        for race in races {
            let sorted = race
                .iter()
                .flat_map(ends)
                .sorted_by_key(|&(time, end, clock, _)| (time, end, model.rank(clock)))
                .collect_vec();
            for [(rank, below), (later, above)] in sorted.iter().enumerate().array_combinations() {
                let wins_a_tie = model.precedes(below.2, above.2);
                let is_strict = below.1 != End::Last && above.1 != End::First && !wins_a_tie;
                let fact = Condition { below: below.3.clone(), above: above.3.clone(), is_strict };
                let is_rival = below.2 != above.2;
                if is_rival
                    && below.1 != End::First
                    && above.1 != End::Last
                    && (wins_a_tie || laws[below.2] != laws[above.2])
                {
                    order.outrun.push([below.2, above.2]);
                }
                order.conditions.extend((is_rival && later == rank + 1).then(|| fact.clone()));
                order.facts.push(fact);
            }
        }
        order
    }

    /// Whether some clock can never end first, so that other laws would give another diagram.
    pub fn drops_arcs(&self) -> bool {
        !self.outrun.is_empty()
    }

    /// Whether `clock` is sure to end before `rival`, if both start together.
    pub fn outruns(&self, clock: ClockId, rival: ClockId) -> bool {
        self.outrun.contains(&[clock, rival])
    }
}

/// None if a bounded law has no numbers, or its ends are not in order.
fn numbers<F>(valued: impl Iterator<Item = Option<Law<Rational>>>, laws: &[Law<F>]) -> Option<Ends> {
    let ends = |(valued, law): (Option<Law<Rational>>, &Law<F>)| {
        if law.support().ends().is_none() {
            return Some(None);
        }
        let [low, high] = valued.as_ref()?.support().ends()?.map(Clone::clone);
        (low >= Rational::default() && (low < high || law.fixed_time().is_some()))
            .then_some(Some([low, high]))
    };
    valued.zip(laws).map(ends).collect()
}

fn ends_at<F>(model: &Model, setting: &Setting, laws: &[Law<F>]) -> Option<Ends> {
    let scope = Scope::at_values(model, setting);
    numbers((0..laws.len()).map(|id| model.law(setting, id).try_map(|part| scope.value(part)).ok()), laws)
}

/// The setting with made-up values where it has none; in later trials, also in place of defaults that are not valid.
fn trial(setting: &Setting, number: usize) -> Setting {
    let mut trial = setting.clone();
    let is_late = number >= 2 * TRIALS / 3;
    for (id, (value, is_fixed)) in trial.values.iter_mut().zip(&setting.fixed).enumerate() {
        if value.is_none() || is_late && !is_fixed {
            let digits = 1 + (id + 1) * (id + 2 + number) * (number + 1) % 97;
            *value = Some(Rational::new(digits.into(), [10, 1000, 1][number % 3].into()));
        }
    }
    trial
}

//! The nodes of a region in which the same clocks run, and the ages at which something happens to them.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use itertools::Itertools;

use crate::error::{Error, Result};
use crate::kernel::process::Process;
use crate::laws::Distribution;
use crate::model::ClockId;
use crate::numeric::{Age, Propagator};

/// In a close race between laws narrower than this, in log time, the rounding of their arguments shows in 12 digits.
const NARROW: f64 = 2e-4;

/// For each node of a layer, a row of all the flows that follow from being there at some age.
pub type Outcomes = Rc<Vec<f64>>;

pub struct Layer {
    pub clocks: Vec<ClockId>,
    pub nodes: Vec<usize>,
    pub propagator: Propagator,
    landmarks: Vec<Age>,
    /// Ages between which everything happens.
    pub first: Age,
    pub last: Age,
    /// Outcomes by age, so that a new age integrates only up to the next known one.
    pub known: RefCell<BTreeMap<Age, Outcomes>>,
}

/// Whether an integrand has died down where its integral was cut off. The moments of a very wide law lie beyond.
pub fn is_spent(integrand: f64, integral: f64) -> bool {
    integrand <= 1e-16 * integral + 1e-150
}

impl Layer {
    pub fn new(
        process: &Process<f64>,
        laws: &HashMap<ClockId, Distribution>,
        nodes: Vec<usize>,
        fastest: f64,
    ) -> Result<Layer> {
        let clocks = process.nodes[nodes[0]].clocks.clone();
        let mut pairs =
            clocks.iter().array_combinations().filter(|[a, b]| process.laws[**a] != process.laws[**b]);
        if pairs.any(|[a, b]| is_photo_finish(&laws[a], &laws[b]) || is_photo_finish(&laws[b], &laws[a])) {
            return Err(Error::new(
                "two clocks end so nearly together that floating point cannot tell their order to 12 digits",
            )
            .hint("move their times apart, or widen the narrow law, or use `simulate`"));
        }
        let rates = |&node: &usize| {
            let edges = process.nodes[node].edges.iter().filter(|edge| edge.clock.is_none());
            let inside = |to| nodes.iter().position(|&node| node == to);
            edges.map(|edge| (inside(edge.to).filter(|_| process.continues(edge)), edge.weight)).collect()
        };
        let propagator = Propagator::new(&nodes.iter().map(rates).collect_vec());
        let marks = clocks.iter().map(|clock| laws[clock].features()).collect_vec();
        let last = marks.iter().filter_map(|marks| marks.last().copied()).fold(Age::OLDEST, Age::min);
        let mut landmarks = marks.concat();
        let early = landmarks.iter().copied().fold(Age::at(1.0 / fastest), Age::min);
        let order = clocks.iter().map(|clock| laws[clock].order_at_zero()).fold(1.0, f64::min);
        let first = early.scaled(-42.0 / order);
        landmarks.extend((0..10).map(|step| early.scaled(-f64::from(step).exp2())));
        Ok(Layer { clocks, nodes, propagator, landmarks, first, last, known: RefCell::default() })
    }

    /// Break points from `low` to `high`: the laws' features, and the quick decay just after `low`.
    pub fn breaks(&self, low: Age, high: Age) -> Vec<Age> {
        let decay = (0..30).map(|step| low.after(8f64.powi(step) / self.propagator.fastest));
        let inner = self.landmarks.iter().copied().chain(decay).filter(|&age| low < age && age < high);
        inner.chain([low, high]).sorted().dedup().collect()
    }
}

/// Whether `law` is smooth but narrow, and `rival` has a sharp feature within it.
fn is_photo_finish(law: &Distribution, rival: &Distribution) -> bool {
    let ((centre, width), (rival_centre, rival_width)) = (law.bulk(), rival.bulk());
    let is_close = |age: Age, blur: f64| age.log_over(centre).abs() < 40.0 * width.max(blur) + 1e-15;
    let meets = match rival.ends() {
        Some(ends) => ends.into_iter().any(|end| is_close(Age::at(end), 0.0)),
        None => rival_width < NARROW && is_close(rival_centre, rival_width),
    };
    !law.is_bounded() && width < NARROW && meets
}

//! The values of one parameter at which the diagram can change shape: where an arc vanishes, or two ends of a race meet.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::Range;
use crate::algebra::{Field, RatFn, Rational, RealRoot, Var, midpoint, real_roots};
use crate::error::Result;
use crate::model::{Instance, Model, Scope, Setting};
use crate::solve::Symbols;
use crate::solve::values::{DIGITS, Value, to_f64};

/// Roots of different polynomials are told apart to this many bits.
const BITS: u32 = 256;

/// A value of the parameter.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    /// The value, or a number very close to it.
    pub at: Rational,
    pub is_irrational: bool,
}

impl Place {
    pub fn of(mut root: RealRoot) -> Place {
        root.refine(BITS);
        Place { at: root.bounds().0, is_irrational: root.exact().is_none() }
    }

    /// A number that was worked out at this place, and so is exact only if the place is.
    pub fn reported(&self, number: &Rational) -> Value {
        match self.is_irrational {
            true => Value::Approximate { value: to_f64(number), digits: DIGITS },
            false => Value::Exact(number.clone()),
        }
    }

    pub fn value(&self) -> Value {
        self.reported(&self.at)
    }
}

#[derive(Clone, Debug)]
pub struct Cut {
    pub place: Place,
    /// False for an end of the range at which nothing happens.
    pub is_break: bool,
    /// Whether the order of a race changes, and with it the closed form.
    pub is_of_race: bool,
}

pub struct Cuts {
    /// Ascending, from the lower end of the range to the upper.
    pub list: Vec<Cut>,
    /// False if an end of a race is not rational in the parameter, so that some cuts may be missing.
    pub is_complete: bool,
}

impl Cuts {
    /// Fails if the model is not valid inside the range.
    pub fn checked(model: &Model, setting: &Setting, range: &Range) -> Result<Cuts> {
        let cuts = Cuts::new(model, &setting.keeping([range.param]), range);
        for (left, right) in cuts.list.iter().map(|cut| &cut.place.at).tuple_windows() {
            let mut inside = setting.clone();
            inside.fix(range.param, midpoint(left, right));
            Instance::new(model, &inside, &Scope::at_values(model, &inside)).map_err(|mut error| {
                error.diagnostics.truncate(1);
                let (name, left, right) =
                    (&model.params[range.param].name, to_f64(left) as f32, to_f64(right) as f32);
                error.diagnostics[0]
                    .message
                    .insert_str(0, &format!("the model is not valid for {name} from {left} to {right}: "));
                error
            })?;
        }
        Ok(cuts)
    }

    /// `setting` leaves the parameter of the range free, and no other that has a value.
    pub fn new(model: &Model, setting: &Setting, range: &Range) -> Cuts {
        let var = Var(range.param as u32);
        let (mut bounds, mut gaps) = (Vec::new(), Vec::new());
        if let Ok(Symbols { instance, .. }) = Symbols::new(model, setting) {
            bounds.extend(instance.weights().cloned().chain(instance.margins(model)));
            gaps.extend(instance.order.facts.iter().map(|fact| fact.above.minus(&fact.below)));
        }
        let is_univariate = |form: &RatFn| form.vars().iter().all(|other| *other == var);
        let is_complete = gaps.iter().all(is_univariate);
        let end = |at: &Rational| {
            let place = Place { at: at.clone(), is_irrational: false };
            (at.clone(), Cut { place, is_break: false, is_of_race: false })
        };
        let mut cuts = BTreeMap::from([end(&range.low), end(&range.high)]);
        for (forms, is_of_race) in [(bounds, false), (gaps, true)] {
            let forms = forms.iter().filter(|form| is_univariate(form));
            let polys = forms.flat_map(|form| [form.numerator(), form.denominator()]).unique();
            for place in polys.flat_map(|poly| real_roots(poly, &range.low, &range.high)).map(Place::of) {
                cuts.insert(place.at.clone(), Cut { place, is_break: true, is_of_race });
            }
        }
        Cuts { list: cuts.into_values().collect(), is_complete }
    }
}

//! What a caption, a heading or the label of a row says about the numbers that it stands over.

use itertools::Itertools;
use num_traits::{Signed, Zero};

use crate::algebra::{Field, Rational};
use crate::model::{ParamId, Printed};
use crate::paper::text::entry::UNCLEAR_CAPTION;
use crate::syntax::{Expr, Name};

pub const UNCLEAR_HEADING: &str = "the table has a heading that is not understood";

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Variable {
    Param(ParamId),
    Time,
    /// One whose heading, such as "Value", does not say which it is.
    Unnamed,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Laws {
    Declared,
    Case(usize),
    /// Those of one of the cases, as under "Case 2".
    Any,
}

/// Each variable with the values that the print may mean, the likeliest first.
pub type Values = Vec<(Variable, Vec<Rational>)>;

/// One way to take a part of the table, with the words that set it apart.
pub type Way<T> = (T, Vec<String>);

#[derive(Clone, Default)]
pub struct Facts {
    pub values: Values,
    /// The variables that are named without a value.
    pub named: Vec<Variable>,
    /// Shorthands with the values that they are said to have.
    pub implied: Vec<(Name, Rational)>,
    /// The values of a first heading, which later ones may leave out.
    pub base: Values,
    /// The two variables in the corner of a table, either of which may be that of the rows.
    pub corner: Option<[Variable; 2]>,
    pub measures: Vec<Expr>,
    /// The other readings of a measure's symbol.
    pub rivals: Vec<Way<Expr>>,
    pub laws: Option<Laws>,
    /// The powers of ten by which a number may have to be multiplied.
    pub scales: Vec<i32>,
    /// The minutes in the unit of time.
    pub minutes: Option<u32>,
    /// The words that are no symbols and carry meaning, in lower case.
    pub words: Vec<String>,
    /// Whether the measure may be a long-run one although the table has times.
    pub may_be_long_run: bool,
    pub is_percent: bool,
    pub is_reciprocal: bool,
    pub is_serial: bool,
    pub is_cut_off: bool,
    pub is_sensitivity: bool,
    /// Why the numbers may be other than they seem.
    pub doubt: Option<&'static str>,
}

/// The simple fraction of which a value such as 0.333 is the rounding.
fn unrounded(number: &Printed) -> Option<Rational> {
    let parts = [3, 6, 7, 9, 12, 24]
        .map(Rational::whole)
        .into_iter()
        .filter(|parts| &number.unit * parts * Rational::whole(30) <= Rational::whole(1));
    let mut nearest = parts.map(|parts| (&number.value * &parts).round() / parts);
    nearest.find(|near| (near - &number.value).abs() < number.unit).filter(|near| *near != number.value)
}

impl Facts {
    /// What `other` says overrules what this does.
    pub fn add(&mut self, other: &Facts) {
        self.values.retain(|(own, _)| !other.gives(*own));
        self.values.extend(other.values.iter().cloned());
        self.implied.retain(|(own, _)| other.implied.iter().all(|(name, _)| name != own));
        self.implied.extend(other.implied.iter().cloned());
        self.named.extend(other.named.iter().filter(|variable| !self.named.contains(variable)).collect_vec());
        if !other.measures.is_empty() {
            self.measures.clone_from(&other.measures);
            self.rivals.clone_from(&other.rivals);
            self.may_be_long_run = other.may_be_long_run;
        }
        if !other.scales.is_empty() {
            self.scales.clone_from(&other.scales);
        }
        self.words
            .extend(other.words.iter().filter(|word| !self.words.contains(word)).cloned().collect_vec());
        self.corner = other.corner.or(self.corner);
        self.laws = other.laws.or(self.laws);
        self.minutes = other.minutes.or(self.minutes);
        self.is_percent |= other.is_percent;
        self.is_reciprocal |= other.is_reciprocal;
        self.is_serial |= other.is_serial;
        self.is_cut_off |= other.is_cut_off;
        self.is_sensitivity |= other.is_sensitivity;
        other.doubt.into_iter().for_each(|reason| self.doubt_if(true, reason));
    }

    pub fn doubt_if(&mut self, is_doubtful: bool, reason: &'static str) {
        // An unclear caption is the least of doubts, and must not hide another.
        if is_doubtful && self.doubt.is_none_or(|own| own == UNCLEAR_CAPTION) {
            self.doubt = Some(reason);
        }
    }

    pub fn gives(&self, variable: Variable) -> bool {
        self.values.iter().any(|(own, _)| *own == variable)
    }

    /// The variables that are named and have no value.
    pub fn open(&self) -> Vec<Variable> {
        self.named.iter().copied().filter(|named| !self.gives(*named)).collect()
    }

    /// Whether it names a variable whose values are to follow.
    pub fn is_variable(&self) -> bool {
        self.measures.is_empty() && !self.is_cut_off && !self.open().is_empty()
    }

    /// Whether it says something that only results can stand under.
    pub fn is_of_results(&self) -> bool {
        !self.measures.is_empty() || !self.values.is_empty() || self.laws.is_some() || self.is_cut_off
    }

    /// Whether one of the words, which blanks part, is among its own.
    pub fn says(&self, words: &str) -> bool {
        words.split(' ').any(|word| self.words.iter().any(|own| own == word))
    }

    /// Whether it announces values and leaves it to other cells to say of what.
    pub fn is_generic(&self) -> bool {
        !self.is_of_results() && self.says("value variation parameter")
    }

    /// The facts of a number under this heading, as the value of `variable`.
    pub fn with_value(&self, variable: Variable, number: &Printed) -> Facts {
        let scales =
            if self.scales.is_empty() || number.text.ends_with('%') { &[0] } else { &self.scales[..] };
        let meant = [number.value.clone()].into_iter().chain(unrounded(number));
        let values =
            meant.cartesian_product(scales).map(|(value, scale)| value * Rational::whole(10).pow(*scale));
        let values =
            values.map(|value| if self.is_reciprocal && !value.is_zero() { value.recip() } else { value });
        let (scales, words, is_percent, is_reciprocal, is_serial) = Default::default();
        let mut facts = Facts { scales, words, is_percent, is_reciprocal, is_serial, ..self.clone() };
        facts.add(&Facts { values: vec![(variable, values.collect())], ..Facts::default() });
        // A percentage may be a change from another value.
        facts.doubt_if(self.is_percent || number.text.ends_with('%'), UNCLEAR_HEADING);
        facts.doubt_if(
            variable == Variable::Unnamed && !self.is_generic() && !self.words.is_empty(),
            UNCLEAR_HEADING,
        );
        facts
    }
}

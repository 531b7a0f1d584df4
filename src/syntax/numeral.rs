//! Where and how a number is written.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use crate::error::Span;

/// All numerals compare equal, as spans do. It is no larger than one, since it sets the size of every formula.
#[derive(Clone, Copy, Debug, Default)]
pub struct Numeral {
    ends: [u32; 2],
    /// Whether it is written as `3/2`, and so is no rounded decimal.
    pub is_ratio: bool,
}

impl Numeral {
    pub fn span(self) -> Span {
        Span { start: self.ends[0] as usize, end: self.ends[1] as usize }
    }

    pub fn over(self, divisor: Numeral) -> Numeral {
        Numeral { is_ratio: true, ..self.span().join(divisor.span()).into() }
    }
}

impl From<Span> for Numeral {
    fn from(span: Span) -> Numeral {
        Numeral { ends: [span.start as u32, span.end as u32], is_ratio: false }
    }
}

impl PartialEq for Numeral {
    fn eq(&self, _: &Numeral) -> bool {
        true
    }
}

impl Eq for Numeral {}

impl PartialOrd for Numeral {
    fn partial_cmp(&self, other: &Numeral) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Numeral {
    fn cmp(&self, _: &Numeral) -> Ordering {
        Ordering::Equal
    }
}

impl Hash for Numeral {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

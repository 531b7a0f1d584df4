//! The roots and signs of a curve, put together from its pieces and its cuts.

use std::cmp::Ordering;

use itertools::Itertools;

use super::cuts::Cut;
use super::exact::{at, multiplicity};
use super::findings::{Course, Feature, infinite_throughout};
use super::{Curve, Form, Piece};
use crate::algebra::Field;
use crate::error::Result;
use crate::solve::values::{Estimate, Value};

#[derive(Debug, Default)]
pub struct Roots {
    /// Each with its multiplicity, where that is known. A stretch on which the quantity is 0 is not listed here.
    pub roots: Vec<(Value, Option<u64>)>,
    pub poles: Vec<Value>,
    /// Where the diagram changes shape and the sign with it, and the quantity there if it has a value.
    pub jumps: Vec<(Value, Option<Value>)>,
    /// The sign between each two neighbours among the ends, roots, poles and jumps. None where rounding hides it.
    pub stretches: Vec<(Value, Value, Option<Ordering>)>,
}

impl Curve<'_> {
    pub fn roots(&self) -> Result<Roots> {
        let (pieces, values) = (self.pieces(), self.at_cuts());
        let courses: Vec<Course> = pieces.iter().map(Piece::course).try_collect()?;
        if self.forms.iter().all(|form| *form == Some(Form::Infinite))
            && values.iter().flatten().all(|value| *value == Estimate::Infinite)
        {
            return Err(infinite_throughout());
        }
        let mut found = Roots::default();
        for (index, (cut, value)) in self.cuts.iter().zip(&values).enumerate() {
            let before = index
                .checked_sub(1)
                .map(|last| (pieces[last], courses[last].signs[courses[last].features.len()]));
            let after = pieces.get(index).map(|piece| (*piece, courses[index].signs[0]));
            let sides = before.into_iter().chain(after).collect_vec();
            found.pass(cut.place.value(), feature(cut, value.as_ref(), &sides), after.map(|(_, sign)| sign));
            for course in courses.get(index).into_iter() {
                for ((place, feature), sign) in course.features.iter().zip(&course.signs[1..]) {
                    found.pass(place.clone(), Some(feature.clone()), Some(*sign));
                }
            }
        }
        Ok(found)
    }
}

impl Roots {
    /// Goes on to `place`, after which the quantity has the sign `next`, unless the range ends there.
    fn pass(&mut self, place: Value, feature: Option<Feature>, next: Option<Option<Ordering>>) {
        self.stretches.last_mut().into_iter().for_each(|(_, to, _)| *to = place.clone());
        let is_new = feature.is_some() || self.stretches.is_empty();
        self.stretches.extend(next.filter(|_| is_new).map(|sign| (place.clone(), place.clone(), sign)));
        match feature {
            Some(Feature::Root(multiplicity)) => self.roots.push((place, multiplicity)),
            Some(Feature::Pole) => self.poles.push(place),
            Some(Feature::Jump(value)) => self.jumps.push((place, value)),
            Some(Feature::Fading) | None => {}
        }
    }
}

/// What happens at a cut, given the one or two pieces beside it and their signs there.
fn feature(cut: &Cut, value: Option<&Estimate>, sides: &[(Piece, Option<Ordering>)]) -> Option<Feature> {
    let (place, zero) = (&cut.place.at, Some(Ordering::Equal));
    let mut forms = sides
        .iter()
        .filter_map(|(piece, _)| if let Some(Form::Finite(form)) = piece.form { Some(form) } else { None });
    let limits = forms.clone().map(|form| at(form, place)).collect_vec();
    let signs = || sides.iter().map(|(_, sign)| *sign);
    let (sign, has_zero_side) = (value.map(Estimate::sign), signs().contains(&zero));
    let is_crossed = !signs().all_equal() && signs().all(|sign| sign.is_some());
    Some(match sign {
        Some(sign) if sign == zero && signs().all(|sign| sign == zero) => return None,
        Some(sign) if sign == zero => {
            let common = forms.all_equal_value().ok().filter(|_| limits.len() == sides.len());
            Feature::Root(common.and_then(|form| multiplicity(form, place)))
        }
        _ if limits.contains(&None) => Feature::Pole,
        Some(None) if is_crossed => Feature::Root(None),
        None if sides.len() == 1 && !has_zero_side => return None,
        _ if is_crossed
            || has_zero_side
            || limits.iter().flatten().any(Field::vanishes)
            || sign.flatten().is_some_and(|sign| signs().flatten().any(|side| side != sign)) =>
        {
            Feature::Jump(value.and_then(Estimate::value))
        }
        _ if !signs().all_equal() => Feature::Fading,
        _ => return None,
    })
}

impl Piece<'_> {
    fn course(&self) -> Result<Course> {
        match self.form {
            Some(Form::Finite(form)) => Ok(self.exact_course(form)),
            Some(Form::Infinite) => Ok(Course { features: Vec::new(), signs: vec![Some(Ordering::Greater)] }),
            None => self.searched_course(),
        }
    }
}

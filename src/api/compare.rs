//! `compare`: the measures of two designs, their differences, and where each design has the greater.

use std::cmp::Ordering;

use indexmap::IndexMap;
use itertools::Itertools;
use serde::Serialize;

use super::document::Document;
use super::model::Model;
use super::options::options;
use super::picture::Picture;
use super::ranges::{as_argument, in_option, named_interval};
use super::sensitivity::Fraction;
use super::solve::Method;
use crate::algebra::Rational;
use crate::error::{Error, ErrorKind, Result};
use crate::model::ParamId;
use crate::present::comparison;
use crate::present::conditions::{add_conditions, inequalities};
use crate::render::plot::{Scale, figure};
use crate::render::{self, Inline};
use crate::solve::{Estimate, Value};
use crate::study::compare::{Design, Difference, Joint, Written};
use crate::syntax::{Expr, canonical};

options! {
    /// What [`Model::compare`] gives beside values and closed forms.
    CompareOptions {
        /// A parameter of either design and its range, such as `a=0.01..0.2`, in which to find where each is greater.
        range: Option<String> = None,
        /// If there are any, only these parameters stay symbols in the closed forms.
        keep: Vec<String> = Vec::new(),
    }
}

/// The result of [`Model::compare`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// Each design's file, and its case if it has one.
    pub designs: [String; 2],
    pub measures: IndexMap<String, Compared>,
    /// The names that mean something else in the second design, and what they are called in its closed forms.
    pub renamed: IndexMap<String, String>,
    /// The order of fixed and uniform times in which the closed forms hold.
    pub conditions: Vec<String>,
    #[serde(skip)]
    pub document: Document,
}

/// One measure of two designs.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Compared {
    pub first: Side,
    pub second: Side,
    /// The first less the second.
    pub difference: Side,
    /// What was found in the range, if one was given.
    #[serde(flatten)]
    pub over_range: Option<Leads>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Side {
    /// None where a clock is `general` or a parameter has no value, and for a difference of infinite values.
    pub value: Option<Value>,
    /// None if there is none, or it is too long.
    pub closed_form: Option<Fraction>,
}

/// Which design has the greater measure, as a parameter varies.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Leads {
    pub ranges: Vec<Lead>,
    /// The single values at which the two are equal.
    pub crossings: Vec<Value>,
    pub method: Method,
    #[serde(skip)]
    pub plot: Picture,
}

/// A range of the parameter, without its ends.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Lead {
    pub from: Value,
    pub to: Value,
    pub greater: Greater,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Greater {
    First,
    Second,
    Neither,
    /// Rounding hides any difference.
    Unknown,
}

/// The parameter of a range, its number in each design, and the ends.
type Varied = (String, [Option<ParamId>; 2], [Rational; 2]);

impl Model {
    /// Compares this design with another, which may be another case of the same model. It takes the measures chosen
    /// here, or else all that both have.
    ///
    /// ```
    /// use regenpoint::{CompareOptions, Example, Greater};
    ///
    /// let model = Example::find("standby-or-parallel")?.model()?.with_measures(&["MTSF"])?;
    /// let [standby, parallel] = ["standby", "parallel"].map(|case| model.clone().with_case(case));
    /// let options = CompareOptions::default().range(Some("c=0.5..1".into()));
    /// let found = standby?.compare(&parallel?, &options)?.measures["MTSF"].over_range.clone().unwrap();
    /// assert_eq!([found.ranges[0].greater, found.ranges[1].greater], [Greater::Second, Greater::First]);
    /// # Ok::<(), regenpoint::Error>(())
    /// ```
    pub fn compare(&self, other: &Model, options: &CompareOptions) -> Result<Comparison> {
        let settings =
            [self.unlisted_job(|_, setting| Ok(setting))?, other.unlisted_job(|_, setting| Ok(setting))?];
        // A model that is too large to be listed still has values.
        let listed =
            [self.model.listed(&settings[0], None).ok(), other.model.listed(&settings[1], None).ok()];
        let mut designs = [(0, self, other), (1, other, self)].map(|(side, own, rival)| Design {
            model: listed[side].as_deref().unwrap_or(&own.model),
            setting: settings[side].clone(),
            name: own.name_beside(rival).unwrap_or(["the first", "the second"][side].to_owned()),
            source: &own.source,
        });
        let varied = options.range.as_ref().map(|text| varied(&designs, text)).transpose()?;
        keep(&mut designs, &options.keep)?;
        let mut names = self.chosen_names(&[])?;
        names.retain(|name| !self.chosen.is_empty() || other.model.measure(name).is_some());
        if let Some(name) = names.iter().find(|name| other.model.measure(name).is_none()) {
            let error = Error::new(format!("{} has no measure `{name}`", designs[1].name));
            return Err(as_argument(error.hint("give both designs a measure of this name")));
        }
        self.compared(&designs, &names, varied).map_err(|error| error.of_kind(ErrorKind::Unsolvable))
    }

    /// What sets this design apart from `other`.
    fn name_beside(&self, other: &Model) -> Option<String> {
        let file = (self.source.name != other.source.name).then(|| self.source.name.clone());
        Some(match (file, &self.case) {
            (Some(file), Some(case)) => format!("{file}, case {case}"),
            (None, Some(case)) if self.case != other.case => format!("case {case}"),
            (None, None) if other.case.is_some() => "the model as declared".to_owned(),
            (file, _) => file?,
        })
    }

    fn compared(
        &self,
        designs: &[Design; 2],
        names: &[String],
        varied: Option<Varied>,
    ) -> Result<Comparison> {
        let joint = Joint::new(designs, varied.as_ref().map(|(name, ..)| name.as_str()));
        let (renamed, conditions) =
            joint.as_ref().map(|joint| (joint.renamed.clone(), joint.conditions())).unwrap_or_default();
        let (mut document, mut measures) = (render::Document::default(), IndexMap::new());
        let titles = designs.each_ref().map(|design| design.name.clone());
        comparison::add_introduction(&mut document, &titles, &renamed);
        add_conditions(&mut document, conditions.clone());
        if designs[0].model.time != designs[1].model.time {
            document.say("The designs count time in different ways.", &[]);
        }
        for name in names {
            let measure = Expr::name(name);
            let (values, forms) = (
                values(designs, &measure),
                joint.as_ref().map_err(Error::clone).and_then(|joint| joint.forms(&measure)),
            );
            if let (Err(error), Err(_), None) = (&values, &forms, &varied) {
                return Err(error.clone());
            }
            document.blocks.push(render::Block::Heading(1, vec![Inline::Math(measure.clone())]));
            comparison::add_values(&mut document, &measure, &values);
            comparison::add_forms(&mut document, &measure, &forms);
            let leads = varied.as_ref().map(|varied| self.leads(&mut document, designs, &measure, varied));
            let fraction = |Written { numerator, denominator, .. }| Some(Fraction { numerator, denominator });
            let (mut values, mut forms) =
                (values.unwrap_or_default(), forms.map(|forms| forms.map(fraction)).unwrap_or_default());
            let [first, second, difference] =
                [0, 1, 2].map(|side| Side { value: values[side].take(), closed_form: forms[side].take() });
            measures
                .insert(name.clone(), Compared { first, second, difference, over_range: leads.transpose()? });
        }
        Ok(Comparison {
            designs: titles,
            measures,
            conditions: inequalities(conditions),
            renamed: renamed.into_iter().collect(),
            document: self.document(document),
        })
    }

    fn leads(
        &self,
        document: &mut render::Document,
        designs: &[Design; 2],
        measure: &Expr,
        varied: &Varied,
    ) -> Result<Leads> {
        let (parameter, params, ends) = (Expr::name(&varied.0), varied.1, &varied.2);
        let difference = Difference { designs, measure, params, ends };
        let found = difference.ranges()?;
        let plot = difference.plot(parameter.clone(), &found)?;
        comparison::add_ranges(document, [measure, &parameter], &found);
        let caption = Inline::sentence("{} of both designs against {}.", &[measure.clone(), parameter]);
        document.blocks.push(figure(&plot, self.style(), caption));
        let lead = |(from, to, sign): (Value, Value, Option<Ordering>)| {
            let greater = sign
                .map(|sign| [Greater::Second, Greater::Neither, Greater::First][(sign as i8 + 1) as usize]);
            Lead { from, to, greater: greater.unwrap_or(Greater::Unknown) }
        };
        Ok(Leads {
            ranges: found.roots.stretches.into_iter().map(lead).collect(),
            crossings: found.roots.roots.into_iter().map(|(root, _)| root).collect(),
            method: if found.is_proved { Method::Exact } else { Method::Numerical },
            plot: self.picture(&plot, Scale::Linear),
        })
    }
}

fn values(designs: &[Design; 2], measure: &Expr) -> Result<[Option<Value>; 3]> {
    let (first, second) = (designs[0].estimate(measure)?, designs[1].estimate(measure)?);
    let is_above = first.compare(&second) == Some(Ordering::Greater);
    let difference = first.minus(&second).or(is_above.then_some(Estimate::Infinite));
    Ok([first.value(), second.value(), difference.and_then(|difference| difference.value())])
}

/// The parameter in each design. Fails if neither has it.
fn parameter(designs: &[Design; 2], name: &str) -> Result<[Option<ParamId>; 2]> {
    match designs
        .each_ref()
        .map(|design| design.model.find_param(name.trim()).and_then(|param| design.model.require_real(param)))
    {
        [Err(error), Err(_)] => Err(as_argument(error)),
        found => Ok(found.map(Result::ok)),
    }
}

fn varied(designs: &[Design; 2], text: &str) -> Result<Varied> {
    let read = |(name, ends): (&str, _)| Ok((canonical(name), parameter(designs, name)?, ends));
    named_interval(text).and_then(read).map_err(|error| in_option(error, &format!("--for {text}")))
}

fn keep(designs: &mut [Design; 2], names: &[String]) -> Result<()> {
    let kept: Vec<_> = names.iter().map(|name| parameter(designs, name)).try_collect()?;
    for (side, design) in designs.iter_mut().enumerate().filter(|_| !names.is_empty()) {
        design.setting = design.setting.keeping(kept.iter().filter_map(|params| params[side]));
    }
    Ok(())
}

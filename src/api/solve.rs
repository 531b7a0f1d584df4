//! `solve` and `optimize`: the roots, or the best value, of a quantity as one parameter varies.

use std::cmp::Ordering;

use serde::Serialize;

use super::document::Document;
use super::model::Model;
use super::ranges::{as_argument, in_option, named_interval};
use crate::error::{Error, Result};
use crate::model;
use crate::present::curve::Asked;
use crate::solve::Value;
use crate::study::curve::{Curve, Measured, Range};
use crate::syntax::Expr;

/// How an answer was found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Method {
    /// The quantity is rational in the parameter, and the answer is proved.
    Exact,
    /// By a search, which can miss what lies between two of its points.
    Numerical,
}

/// The result of [`Model::solve`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Roots {
    pub roots: Vec<Root>,
    pub poles: Vec<Value>,
    /// Where the diagram changes shape, so that the sign changes without a root.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub jumps: Vec<Value>,
    /// The sign of the left side minus the right, between the ends, roots, poles and jumps.
    pub signs: Vec<Stretch>,
    pub method: Method,
    #[serde(skip)]
    pub document: Document,
}

/// A value of the parameter at which an equation holds.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Root {
    #[serde(flatten)]
    pub value: Value,
    pub multiplicity: Option<u64>,
}

/// A range of the parameter in which a quantity keeps its sign.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Stretch {
    pub from: f64,
    pub to: f64,
    pub sign: Sign,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Sign {
    Negative,
    Zero,
    Positive,
    /// The quantity is too near 0 for its sign to be known.
    Unknown,
}

/// What [`Model::optimize`] looks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    Greatest,
    Least,
}

/// The result of [`Model::optimize`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Optimum {
    /// The value of the parameter.
    pub at: Value,
    pub value: Value,
    /// False if the value is only approached.
    pub attained: bool,
    pub method: Method,
    #[serde(skip)]
    pub document: Document,
}

impl Model {
    /// Every value of a parameter at which an equation in measures and parameters holds.
    /// For a size: each at which the sides are equal or have just crossed, or from which an inequality holds.
    ///
    /// ```
    /// # let model = regenpoint::Example::find("series-standby-geometric")?.model()?;
    /// let root = model.solve("A = 0.7", "a=0.01..0.2")?.roots[0].value.to_f64();
    /// assert!(0.01 < root && root < 0.05);
    /// # Ok::<(), regenpoint::Error>(())
    /// ```
    pub fn solve(&self, equation: &str, range: &str) -> Result<Roots> {
        if let Some(range) = self.size_range(range) {
            return self.solve_size(equation, &range);
        }
        let (left, right) = equation.split_once('=').unwrap_or((equation, "0"));
        let right = right.strip_prefix('=').unwrap_or(right);
        if equation.contains(['<', '>', '≤', '≥']) {
            let hint =
                "write `=`; the answer also says on which side of each root the difference is positive";
            return Err(as_argument(Error::new(format!("`{equation}` is not an equation")).hint(hint)));
        }
        let difference = formula(&self.model, left)?.minus(formula(&self.model, right)?);
        self.on_curve(difference, range, |curve, asked, method| {
            let found = curve.roots()?;
            let stretch = |(from, to, sign): &(Value, Value, Option<Ordering>)| Stretch {
                from: from.to_f64(),
                to: to.to_f64(),
                sign: sign.map_or(Sign::Unknown, |sign| {
                    [Sign::Negative, Sign::Zero, Sign::Positive][(sign as i8 + 1) as usize]
                }),
            };
            Ok(Roots {
                document: self.document(asked.roots(&found)),
                signs: found.stretches.iter().map(stretch).collect(),
                roots: found
                    .roots
                    .into_iter()
                    .map(|(value, multiplicity)| Root { value, multiplicity })
                    .collect(),
                poles: found.poles,
                jumps: found.jumps.into_iter().map(|(place, _)| place).collect(),
                method,
            })
        })
    }

    /// The value of a parameter at which a measure, or a formula in measures, is greatest or least.
    ///
    /// ```
    /// # let model = regenpoint::Example::find("series-standby-geometric")?.model()?;
    /// let best = model.optimize(regenpoint::Goal::Greatest, "A", "a=0.01..0.2")?;
    /// assert_eq!(best.at.to_f64(), 0.01);
    /// # Ok::<(), regenpoint::Error>(())
    /// ```
    pub fn optimize(&self, goal: Goal, quantity: &str, range: &str) -> Result<Optimum> {
        if let Some(range) = self.size_range(range) {
            return self.optimize_size(goal, &formula(&self.model, quantity)?, &range);
        }
        self.on_curve(formula(&self.model, quantity)?, range, |curve, asked, method| {
            let best = curve.optimum(goal == Goal::Greatest)?;
            let document = self.document(asked.optimum(&best, goal == Goal::Greatest));
            Ok(Optimum { at: best.at, value: best.value, attained: best.is_attained, method, document })
        })
    }

    fn size_range(&self, range: &str) -> Option<Range> {
        read_range(&self.model, range).ok().filter(|range| self.model.is_size(range.param))
    }

    fn on_curve<T>(
        &self,
        formula: Expr,
        range: &str,
        answer: impl FnOnce(&Curve, &Asked, Method) -> Result<T>,
    ) -> Result<T> {
        self.job(|model, setting| {
            let range =
                read_range(model, range).map_err(|error| in_option(error, &format!("--for {range}")))?;
            let parameter = Expr::Name(model.params[range.param].name.clone());
            let quantity = Measured { model, formula: &formula };
            let curve = Curve::new(model, &setting, &quantity, range)?;
            let is_proved = curve.is_rational();
            let method = if is_proved { Method::Exact } else { Method::Numerical };
            answer(
                &curve,
                &Asked {
                    quantity: formula.clone(),
                    parameter,
                    is_proved,
                    is_piecewise: curve.is_piecewise(),
                },
                method,
            )
        })
    }
}

/// `a=0.01..0.2`
fn read_range(model: &model::Model, text: &str) -> Result<Range> {
    let (name, [low, high]) = named_interval(text)?;
    Ok(Range { param: model.find_param(name)?, low, high })
}

pub(super) fn formula(model: &model::Model, text: &str) -> Result<Expr> {
    model.read_measure(text).map_err(|error| in_option(error, text.trim()))
}

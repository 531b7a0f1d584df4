//! What sizes add: `expand`, claims that choose a size, and `solve` and `optimize` over each whole value of one.

use std::cmp::Ordering;

use itertools::Itertools;

use super::exchange::Converted;
use super::model::Model;
use super::solve::{Goal, Method, Optimum, Root, Roots, Sign, Stretch, formula};
use super::verify::Verification;
use crate::algebra::{Field, Rational};
use crate::error::Result;
use crate::present::curve::equals;
use crate::render::Document;
use crate::solve::Value;
use crate::solve::values::out_of_range;
use crate::study::curve::Range;
use crate::study::sizes::{Run, Scan};
use crate::syntax::Expr;

/// The signs of the left side minus the right at which an inequality holds, and how it is written.
const INEQUALITIES: [(&str, &[Ordering]); 6] = [
    (">=", &[Ordering::Greater, Ordering::Equal]),
    ("<=", &[Ordering::Less, Ordering::Equal]),
    ("≥", &[Ordering::Greater, Ordering::Equal]),
    ("≤", &[Ordering::Less, Ordering::Equal]),
    (">", &[Ordering::Greater]),
    ("<", &[Ordering::Less]),
];

fn whole(value: i64) -> Value {
    Value::Exact(Rational::whole(value))
}

fn method(scan: &Scan, document: &mut Document) -> Method {
    let how = if scan.is_exact() { "exactly" } else { "in floating point, and compared beyond its error" };
    document.say(&format!("Each whole value in the range has been worked out {how}."), &[]);
    if scan.is_exact() { Method::Exact } else { Method::Numerical }
}

impl Model {
    /// The same model with the states and arcs that its rules give, at the sizes chosen so far.
    ///
    /// ```
    /// let model = regenpoint::Example::find("spares")?.model()?.with_settings(None, &["spares=1"])?;
    /// let text = model.expand()?.text;
    /// assert!(text.contains("state S2 \"failed = 2\" down"));
    /// assert_eq!(text.parse::<regenpoint::Model>()?.eval("A")?, model.eval("A")?);
    /// # Ok::<(), regenpoint::Error>(())
    /// ```
    pub fn expand(&self) -> Result<Converted> {
        self.unlisted_job(|model, setting| {
            let set = self.values.iter().filter_map(|(name, _)| model.param(name)).collect_vec();
            let as_it_is = || {
                (
                    self.source.text.clone(),
                    vec!["This model has no rules, so it is written as it is.".to_owned()],
                )
            };
            let (text, notes) = model.expanded(&setting, &set)?.unwrap_or_else(as_it_is);
            Ok(Converted { text, notes })
        })
    }

    /// Joins what `verify` finds at the chosen sizes and at each other choice that a claim makes.
    pub(super) fn at_each_claimed_size(
        &self,
        verify: impl Fn(&Model) -> Result<Verification>,
    ) -> Result<Verification> {
        let mut all = verify(self)?;
        for (sizes, part) in
            self.unlisted_job(|model, setting| model.at_claimed_sizes(&setting, crate::paper::latex))?
        {
            let mut model = self.clone();
            for (size, value) in part.sizes(&part.case_setting(None, Default::default()))? {
                model = model.with_value(&size, Rational::whole(value))?;
            }
            model.model = part.into();
            let found = verify(&model)?;
            let heading =
                format!("With {}", sizes.iter().map(|(size, value)| format!("{size} = {value}")).join(", "));
            all.document.append(all.claims.is_empty(), &heading, found.document);
            all.claims.extend(found.claims);
            all.causes.extend(found.causes);
            found
                .summary
                .into_iter()
                .for_each(|(verdict, count)| *all.summary.entry(verdict).or_default() += count);
        }
        Ok(all)
    }

    /// `equation` may be an inequality.
    pub(super) fn solve_size(&self, equation: &str, range: &Range) -> Result<Roots> {
        let inequality =
            INEQUALITIES.iter().find_map(|(mark, signs)| Some((equation.split_once(mark)?, *signs)));
        let ((left, right), wanted) =
            inequality.unwrap_or((equation.split_once('=').unwrap_or((equation, "0")), &[]));
        let [left, right] = [left, right.trim_start_matches('=')].map(|side| formula(&self.model, side));
        let difference = &left?.minus(right?);
        self.unlisted_job(|model, setting| {
            let scan = Scan::new(model, &setting, difference, range)?;
            let (runs, size, mut document) =
                (scan.runs()?, Expr::Name(model.params[range.param].name.clone()), Document::default());
            let sign = |run: &Run| {
                [(Sign::Negative, "negative"), (Sign::Zero, "zero"), (Sign::Positive, "positive")]
                    [(run.sign as i8 + 1) as usize]
            };
            let mut roots = Vec::new();
            for (before, run) in [None].into_iter().chain(runs.iter().map(|run| Some(run.sign))).zip(&runs) {
                let words = match before {
                    _ if wanted.contains(&run.sign)
                        && !before.is_some_and(|before| wanted.contains(&before)) =>
                    {
                        if roots.is_empty() {
                            "is the least size at which it holds"
                        } else {
                            "is a size from which it holds again"
                        }
                    }
                    _ if !wanted.is_empty() => continue,
                    _ if run.sign == Ordering::Equal => "makes the sides equal",
                    Some(Ordering::Less) => {
                        "is the first size at which the left side has passed above the right"
                    }
                    Some(Ordering::Greater) => {
                        "is the first size at which the left side has passed below the right"
                    }
                    _ => continue,
                };
                document.say(&format!("{{}} = {} {words}.", run.from), std::slice::from_ref(&size));
                roots.push(Root { value: whole(run.from), multiplicity: None });
            }
            if roots.is_empty() {
                document.say(
                    if wanted.is_empty() {
                        "The sides neither meet nor cross in the range."
                    } else {
                        "It holds at no size in the range."
                    },
                    &[],
                );
            }
            let stretch = |run: &Run| match run.from == run.to {
                true => format!("{} at {}", sign(run).1, run.from),
                false => format!("{} from {} to {}", sign(run).1, run.from, run.to),
            };
            document.say(
                &format!("{{}} is {}.", runs.iter().map(stretch).join(", and ")),
                std::slice::from_ref(difference),
            );
            let signs = runs
                .iter()
                .map(|run| Stretch { from: run.from as f64, to: run.to as f64, sign: sign(run).0 })
                .collect();
            let method = method(&scan, &mut document);
            Ok(Roots {
                roots,
                poles: Vec::new(),
                jumps: Vec::new(),
                signs,
                method,
                document: self.document(document),
            })
        })
    }

    pub(super) fn optimize_size(&self, goal: Goal, quantity: &Expr, range: &Range) -> Result<Optimum> {
        self.unlisted_job(|model, setting| {
            let (scan, mut document) = (Scan::new(model, &setting, quantity, range)?, Document::default());
            let (better, which) = if goal == Goal::Greatest {
                (Ordering::Greater, "greatest")
            } else {
                (Ordering::Less, "least")
            };
            let ((at, best), rivals) = scan.best(better)?;
            let (value, size) = (
                best.value().ok_or_else(|| out_of_range(quantity))?,
                Expr::Name(model.params[range.param].name.clone()),
            );
            document.say(
                &format!("{{}} is {which} at {{}} = {at}, where {{}} {}.", equals(&value)),
                &[quantity.clone(), size.clone(), quantity.clone()],
            );
            if !rivals.is_empty() {
                let same = if scan.is_exact() { "It is the same" } else { "Within its error it is the same" };
                document.say(&format!("{same} at {{}} = {}.", rivals.iter().join(", ")), &[size]);
            }
            let method = method(&scan, &mut document);
            Ok(Optimum { at: whole(*at), value, attained: true, method, document: self.document(document) })
        })
    }
}

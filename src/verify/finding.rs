//! What `verify` finds of a claim, and what that rests on.

use super::repair::Repair;
use super::view::Level;
use crate::algebra::Rational;
use crate::derive::Formula;
use crate::model::{Claim, Condition, Law, ParamId};
use crate::solve::Value;
use crate::syntax::Expr;

/// What `verify` finds of one claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    Holds,
    /// False as claimed, but true in a named case or when every clock is exponential.
    HoldsInCase,
    Differs,
    /// Neither proved nor refuted: the sides agree numerically, or cannot be computed.
    Undecided,
    /// Declared so in the file, or not understood in a manuscript.
    Unreadable,
}

/// What a verdict rests on.
#[derive(Clone, Debug)]
pub enum Basis {
    Proved(Level),
    Negated(Level),
    /// Equal up to a factor that the claim with this label shares.
    SharedFactor(Level, String),
    /// These two sides of the claim differ.
    Unequal(Expr, Expr),
    /// An integral, a sum or a limit has no finite value.
    Diverges,
    /// No proof was found, and no difference at this many points.
    Agrees(usize),
    /// The proof passed its bound, and no difference was found at this many points.
    TooLong(String, usize),
    /// What should be the lower side is the higher.
    Exceeds,
    /// A bound is kept at this many points.
    Kept(usize),
    /// Both sides of an approximation, at the file's values, and whether they are transforms.
    Gap(Value, Value, bool),
    /// The sides differ by no more than their decimals may be rounded.
    WithinRounding,
    /// The true value, or the true roots; `is_complete` unless they were searched for.
    Numbers {
        values: Vec<Value>,
        is_complete: bool,
    },
    /// Those numbers, where the printed one is right to this many figures, its last zeros holding places.
    Rounded(Box<Basis>, usize),
    Trend {
        is_proved: bool,
    },
    /// Two values of the parameter between which the trend fails.
    Against {
        param: ParamId,
        points: [Rational; 2],
    },
    /// The claim holds once the definition at this position among the findings is mended.
    Inherits(usize),
    /// A definition that no equation finds fault with.
    Definition,
    /// Why there is no verdict, in words.
    Withheld(String),
}

#[derive(Clone, Debug)]
pub enum Remedy {
    Right(Repair),
    Left(Repair),
    /// There is no small repair. This is the left side's formula, unless it is too long.
    Correct(Option<Formula>),
}

#[derive(Clone, Debug)]
pub struct Witness {
    /// The parameters that matter, and `s`, `h` or `t` where they occur.
    pub values: Vec<(String, Rational)>,
    /// The law chosen for each general clock.
    pub laws: Vec<(String, Law<Rational>)>,
    pub left: Value,
    pub right: Value,
    /// Left minus right, which is known to more places than either.
    pub gap: Option<Value>,
}

#[derive(Clone, Debug)]
pub struct Decision {
    pub(super) verdict: Verdict,
    pub basis: Basis,
    pub witness: Option<Witness>,
    pub remedy: Option<Remedy>,
    /// The order of racing times for which a proof holds.
    pub conditions: Vec<Condition<Expr>>,
    /// The two sides that were compared, with each N and D as the paper scales it.
    pub(super) pair: Option<[Expr; 2]>,
}

#[derive(Clone, Debug)]
pub struct Finding {
    /// The reading that the verdict is about.
    pub claim: Claim,
    pub verdict: Verdict,
    pub decision: Decision,
    /// The cases in which a false claim is true. None stands for "every clock is exponential".
    pub true_in: Vec<Option<usize>>,
    pub from_printed: Option<FromPrinted>,
}

/// What the paper's own formulas give for a number that it prints.
#[derive(Clone, Debug)]
pub struct FromPrinted {
    pub values: Vec<Value>,
    pub agreement: Agreement,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Agreement {
    Follows,
    /// Within one unit of the last printed digit.
    Nearly,
    No,
}

impl Verdict {
    pub fn is_refuted(self) -> bool {
        matches!(self, Verdict::Differs | Verdict::HoldsInCase)
    }
}

impl Remedy {
    pub fn repair(&self) -> Option<&Repair> {
        if let Remedy::Right(repair) | Remedy::Left(repair) = self { Some(repair) } else { None }
    }
}

impl Decision {
    pub(super) fn new(verdict: Verdict, basis: Basis) -> Decision {
        Decision { verdict, basis, witness: None, remedy: None, conditions: Vec::new(), pair: None }
    }

    pub(super) fn holds(basis: Basis) -> Decision {
        Decision::new(Verdict::Holds, basis)
    }

    pub(super) fn differs(basis: Basis, witness: Witness) -> Decision {
        Decision { witness: Some(witness), ..Decision::new(Verdict::Differs, basis) }
    }

    pub(super) fn undecided(basis: Basis) -> Decision {
        Decision::new(Verdict::Undecided, basis)
    }

    pub(super) fn withheld(reason: impl Into<String>) -> Decision {
        Decision::undecided(Basis::Withheld(reason.into()))
    }

    pub fn repair(&self) -> Option<&Repair> {
        self.remedy.as_ref()?.repair()
    }
}

impl Finding {
    pub(super) fn new(claim: &Claim, decision: Decision, true_in: Vec<Option<usize>>) -> Finding {
        let verdict = if true_in.is_empty() { decision.verdict } else { Verdict::HoldsInCase };
        Finding {
            claim: Claim { others: Vec::new(), ..claim.clone() },
            verdict,
            decision,
            true_in,
            from_printed: None,
        }
    }

    pub(super) fn overrule(&mut self, decision: Decision) {
        *self = Finding::new(&self.claim, decision, Vec::new());
    }

    /// A definition has a verdict only if it is at fault.
    pub fn is_judged(&self) -> bool {
        !matches!(self.decision.basis, Basis::Definition)
    }
}

//! The one formula tree: models and claims are read into it, and results are printed from it.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::numeral::Numeral;
use crate::error::Span;

/// The functions of the diagram that a measure can call, each on one tag or state.
pub const MEASURE_FUNCTIONS: [&str; 5] = ["fraction", "frequency", "time_to", "variance_to", "reach"];

/// The letters that papers use for a mean sojourn time.
pub const SOJOURN_LETTERS: [&str; 3] = ["psi", "mu", "Psi"];

/// A name in its canonical ASCII spelling: `α₁` is `alpha1`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

impl Name {
    /// Whether, as the letter of an [`Entry`], it can stand for a move from one state to another.
    pub fn takes_two_states(&self) -> bool {
        ["p", "q", "Q", "m", "n", "c", "C"].contains(&self.text.as_str())
    }

    pub fn needs_two_states(&self) -> bool {
        ["p", "q", "Q"].contains(&self.text.as_str())
    }

    /// Whether such an entry is about the time in a state. With `|*` it takes two: the passage's and that one.
    pub fn is_stay(&self) -> bool {
        ["Z", "psi"].contains(&self.text.as_str())
    }

    /// Whether such an entry is a number, and neither a function of time nor a transform.
    pub fn is_constant(&self) -> bool {
        ["p", "psi", "m", "n", "c"].contains(&self.text.as_str())
    }

    /// Whether what follows the bar of such an entry is the tag of counted arcs, and not a path.
    pub fn counts_arcs(&self) -> bool {
        ["c", "C"].contains(&self.text.as_str())
    }
}

impl<T: Into<String>> From<T> for Name {
    fn from(text: T) -> Name {
        Name { text: text.into(), span: Span::default() }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Expr {
    Number(BigRational, Numeral),
    /// A parameter, a shorthand, a measure, a named part, or `s`, `h` or `t`.
    Name(Name),
    Call(Box<Call>),
    Entry(Box<Entry>),
    Neg(Box<Expr>),
    /// `a - b` is `Sum([a, Neg(b)])`.
    Sum(Vec<Expr>),
    Product(Vec<Expr>),
    Quotient(Box<Expr>, Box<Expr>),
    Power(Box<Expr>, Box<Expr>),
}

/// `fraction(up)`, `G1'(x)`, `mean(G1)`, `exp(x)`, `num(transform(R))` and the like.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Call {
    pub name: Name,
    pub primes: usize,
    pub args: Vec<Expr>,
}

/// A symbol of the derivation, such as `q[3,5|4]`, `psi[0]` or `Q[0,1](t)`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Entry {
    pub letter: Name,
    /// Each is a state's name, or the `3` of `S3`.
    pub states: Vec<Name>,
    pub via: Via,
    /// The `t` of `Z[0](t)`. Without it `q` and `Z` are transforms.
    pub time: Option<Expr>,
}

impl Entry {
    /// Whether it passes through no other state.
    pub fn is_direct(&self) -> bool {
        matches!(&self.via, Via::Path(path) if path.is_empty())
    }
}

/// What follows the bar in an [`Entry`].
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Via {
    /// `|5,6`: the listed non-regenerative entries. Empty if there is no bar.
    Path(Vec<Name>),
    /// `|*`: any non-regenerative entries. `|*!down`: any that are not `down`.
    Any { avoiding: Option<Name> },
}

impl Expr {
    pub fn integer(value: impl Into<BigInt>) -> Expr {
        Expr::number(BigRational::from_integer(value.into()))
    }

    /// Numbers in the tree are never negative: the sign is a [`Expr::Neg`].
    pub fn number(value: BigRational) -> Expr {
        let size = Expr::Number(value.abs(), Numeral::default());
        if value.is_negative() { Expr::Neg(Box::new(size)) } else { size }
    }

    pub fn name(text: impl Into<String>) -> Expr {
        Expr::Name(Name::from(text))
    }

    pub fn call(name: &str, args: Vec<Expr>) -> Expr {
        Expr::Call(Box::new(Call { name: name.into(), primes: 0, args }))
    }

    pub fn is_zero(&self) -> bool {
        matches!(self, Expr::Number(value, _) if value.is_zero())
    }

    pub fn is_one(&self) -> bool {
        matches!(self, Expr::Number(value, _) if value.is_one())
    }

    /// A flat sum without zeros.
    pub fn sum(terms: impl IntoIterator<Item = Expr>) -> Expr {
        let mut flat = Vec::new();
        for term in terms {
            match term {
                Expr::Sum(inner) => flat.extend(inner),
                term if term.is_zero() => {}
                term => flat.push(term),
            }
        }
        if flat.len() > 1 { Expr::Sum(flat) } else { flat.pop().unwrap_or_else(|| Expr::integer(0)) }
    }

    /// A flat product without ones, its sign in front.
    pub fn product(factors: impl IntoIterator<Item = Expr>) -> Expr {
        let (mut flat, mut negative) = (Vec::new(), false);
        for mut factor in factors {
            while let Expr::Neg(inner) = factor {
                (factor, negative) = (*inner, !negative);
            }
            match factor {
                Expr::Product(inner) => flat.extend(inner),
                factor if factor.is_zero() => return factor,
                factor if factor.is_one() => {}
                factor => flat.push(factor),
            }
        }
        let size =
            if flat.len() > 1 { Expr::Product(flat) } else { flat.pop().unwrap_or_else(|| Expr::integer(1)) };
        if negative { size.negated() } else { size }
    }

    pub fn negated(self) -> Expr {
        match self {
            Expr::Neg(inner) => *inner,
            zero if zero.is_zero() => zero,
            other => Expr::Neg(Box::new(other)),
        }
    }

    pub fn minus(self, other: Expr) -> Expr {
        Expr::sum([self, other.negated()])
    }

    pub fn over(self, divisor: Expr) -> Expr {
        match self {
            dividend if divisor.is_one() || dividend.is_zero() => dividend,
            Expr::Neg(dividend) => dividend.over(divisor).negated(),
            dividend => Expr::Quotient(Box::new(dividend), Box::new(divisor)),
        }
    }

    pub fn raised_to(self, exponent: Expr) -> Expr {
        match exponent {
            exponent if exponent.is_zero() => Expr::integer(1),
            exponent if exponent.is_one() || self.is_one() => self,
            exponent => Expr::Power(Box::new(self), Box::new(exponent)),
        }
    }

    /// The operands of an operator. Calls and entries are leaves.
    pub fn operands(&self) -> Vec<&Expr> {
        match self {
            Expr::Number(..) | Expr::Name(_) | Expr::Call(_) | Expr::Entry(_) => Vec::new(),
            Expr::Neg(inner) => vec![inner],
            Expr::Sum(parts) | Expr::Product(parts) => parts.iter().collect(),
            Expr::Quotient(left, right) | Expr::Power(left, right) => vec![left, right],
        }
    }

    /// The same operator on changed operands.
    pub fn map_operands(&self, mut change: impl FnMut(&Expr) -> Expr) -> Expr {
        match self {
            Expr::Number(..) | Expr::Name(_) | Expr::Call(_) | Expr::Entry(_) => self.clone(),
            Expr::Neg(inner) => change(inner).negated(),
            Expr::Sum(terms) => Expr::sum(terms.iter().map(change)),
            Expr::Product(factors) => Expr::product(factors.iter().map(change)),
            Expr::Quotient(left, right) => change(left).over(change(right)),
            Expr::Power(left, right) => change(left).raised_to(change(right)),
        }
    }

    /// Replaces the outermost parts for which `replacement` gives one.
    pub fn replace(&self, replacement: &mut impl FnMut(&Expr) -> Option<Expr>) -> Expr {
        replacement(self).unwrap_or_else(|| self.map_operands(|operand| operand.replace(replacement)))
    }

    /// Visits every name, call and entry, from left to right.
    pub fn for_each_symbol<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        match self {
            Expr::Name(_) | Expr::Call(_) | Expr::Entry(_) => visit(self),
            _ => self.operands().into_iter().for_each(|operand| operand.for_each_symbol(visit)),
        }
    }

    /// The function and its argument, if this is `exp`, `log`, `sqrt` or `Gamma` of something.
    pub fn as_real_call(&self) -> Option<(&str, &Expr)> {
        let Expr::Call(call) = self else { return None };
        let is_real = call.primes == 0 && ["exp", "log", "sqrt", "Gamma"].contains(&call.name.text.as_str());
        if let ([argument], true) = (&call.args[..], is_real) {
            Some((&call.name.text, argument))
        } else {
            None
        }
    }

    /// Like [`Expr::for_each_symbol`], but visits what is inside a real function in place of that function.
    pub fn for_each_leaf<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        self.for_each_symbol(&mut |symbol| match symbol.as_real_call() {
            Some((_, argument)) => argument.for_each_leaf(visit),
            None => visit(symbol),
        });
    }

    pub fn for_each_leaf_mut(&mut self, visit: &mut dyn FnMut(&mut Expr)) {
        self.for_each_symbol_mut(&mut |symbol| match (symbol.as_real_call().is_some(), symbol) {
            (true, Expr::Call(call)) => call.args[0].for_each_leaf_mut(visit),
            (_, symbol) => visit(symbol),
        });
    }

    pub fn for_each_symbol_mut(&mut self, visit: &mut impl FnMut(&mut Expr)) {
        match self {
            Expr::Number(..) => {}
            Expr::Name(_) | Expr::Call(_) | Expr::Entry(_) => visit(self),
            Expr::Neg(inner) => inner.for_each_symbol_mut(visit),
            Expr::Sum(parts) | Expr::Product(parts) => {
                parts.iter_mut().for_each(|p| p.for_each_symbol_mut(visit))
            }
            Expr::Quotient(left, right) | Expr::Power(left, right) => {
                left.for_each_symbol_mut(visit);
                right.for_each_symbol_mut(visit);
            }
        }
    }

    /// Visits every name that stands for a value, also in arguments: not the `x` of `fraction(x)`.
    pub fn for_each_name<'a>(&'a self, visit: &mut dyn FnMut(&'a Name)) {
        self.for_each_symbol(&mut |symbol| match symbol {
            Expr::Name(name) => visit(name),
            Expr::Call(call) if MEASURE_FUNCTIONS.contains(&call.name.text.as_str()) => {}
            Expr::Call(call) => call.args.iter().for_each(|arg| arg.for_each_name(visit)),
            Expr::Entry(entry) => entry.time.iter().for_each(|time| time.for_each_name(visit)),
            _ => {}
        });
    }

    /// The number of symbol occurrences: the measure of a formula's length.
    pub fn symbol_count(&self) -> usize {
        let mut count = 0;
        self.for_each_symbol(&mut |_| count += 1);
        count
    }

    pub fn span(&self) -> Span {
        match self {
            Expr::Number(_, numeral) => numeral.span(),
            Expr::Name(name) => name.span,
            Expr::Call(call) => call.args.iter().fold(call.name.span, |span, arg| span.join(arg.span())),
            Expr::Entry(entry) => entry.states.iter().fold(entry.letter.span, |span, s| span.join(s.span)),
            _ => self.operands().iter().fold(Span::default(), |span, operand| span.join(operand.span())),
        }
    }
}

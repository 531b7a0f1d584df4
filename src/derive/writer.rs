//! Polynomials in the symbols q, Z, p and ψ, and their shortest printed form.

use std::collections::HashMap;

use itertools::Itertools;

use crate::algebra::{Poly, Var};
use crate::derive::readable::{Dag, Formula, Id, Nester, Parts, unused_names};
use crate::model::{Model, Time};
use crate::syntax::{Entry, Expr};

/// Longer polynomials keep the form that their paths give them.
const MOST_NESTED_TERMS: usize = 250;
const MOST_REDUCED_TERMS: usize = 40;
/// The variables of steps come after those of stays, so that sums go in the order of the stays.
const FIRST_STEP: u32 = 1 << 24;

pub struct Writer<'a> {
    model: &'a Model,
    nester: Nester<'static>,
    vars: HashMap<Entry, Var>,
    entries: HashMap<Var, Entry>,
    /// Sets of probabilities that sum to 1.
    pub rows: Vec<Vec<Var>>,
    parts: Parts,
    /// Whether to search for short forms. Without that, formulas are right but longer.
    is_careful: bool,
}

fn is_stay(entry: &Entry) -> bool {
    matches!(entry.letter.text.as_str(), "Z" | "psi" | "n")
}

fn is_stay_symbol(expr: &Expr) -> bool {
    matches!(expr, Expr::Entry(entry) if is_stay(entry))
}

/// The symbol at the limit point: p for q, ψ for Z.
pub fn at_limit(entry: &Entry) -> Entry {
    let letter = match entry.letter.text.as_str() {
        "q" => "p",
        "Z" => "psi",
        "C" => "c",
        other => other,
    };
    with_letter(entry, letter)
}

pub fn with_letter(entry: &Entry, letter: &str) -> Entry {
    Entry { letter: letter.into(), ..entry.clone() }
}

pub fn symbol(entry: Entry) -> Expr {
    Expr::Entry(Box::new(entry))
}

/// A formula as the papers print it: stays come last in a product, and in discrete time each q carries an h
/// and each Z*(1) is 1 + ψ.
pub fn in_print(expr: &Expr, time: Time) -> Expr {
    let factors = if let Expr::Product(factors) = expr { &factors[..] } else { std::slice::from_ref(expr) };
    let has_letter = |factor: &Expr, letters: &[&str]| matches!(factor, Expr::Entry(e) if letters.contains(&e.letter.text.as_str()));
    let steps =
        factors.iter().filter(|factor| time != Time::Continuous && has_letter(factor, &["q", "C"])).count();
    let written = factors.iter().sorted_by_key(|factor| is_stay_symbol(factor)).map(|factor| match factor {
        Expr::Entry(entry) if entry.letter.text == "psi" && entry.is_direct() && time.counts_from_zero() => {
            Expr::sum([Expr::integer(1), factor.clone()])
        }
        _ => factor.map_operands(|operand| in_print(operand, time)),
    });
    Expr::product([Expr::name("h").raised_to(Expr::integer(steps))].into_iter().chain(written))
}

impl<'a> Writer<'a> {
    pub fn new(model: &'a Model, is_careful: bool) -> Writer<'a> {
        let parts = Parts::new(unused_names(model, &["U", "V", "Y"]).next().unwrap_or_default());
        let (vars, entries, rows) = Default::default();
        Writer { model, nester: Nester::new(|_| 0.05), vars, entries, rows, parts, is_careful }
    }

    pub fn dag(&mut self) -> &mut Dag {
        &mut self.nester.dag
    }

    pub fn var(&mut self, entry: &Entry) -> Var {
        let next = Var(self.vars.len() as u32 + if is_stay(entry) { 0 } else { FIRST_STEP });
        let var = *self.vars.entry(entry.clone()).or_insert(next);
        self.entries.entry(var).or_insert_with(|| entry.clone());
        var
    }

    /// The sum of the symbols. One that is alone in a row is 1.
    pub fn sum(&mut self, entries: impl IntoIterator<Item = Entry>) -> Id {
        let leaf = |entry: Entry| match self.var(&entry) {
            var if self.rows.contains(&vec![var]) => self.dag().number(1),
            var => self.dag().power(var, 1),
        };
        let leaves = entries.into_iter().map(leaf).collect_vec();
        self.dag().sum(leaves)
    }

    /// The shortest equal formula found; with `by_rows`, equal given that rows sum to 1.
    pub fn shorten(&mut self, formula: Id, by_rows: bool) -> Id {
        if !self.is_careful || self.nester.is_tired() {
            return formula;
        }
        self.nester.effort += self.nester.dag.length(formula);
        let Some(mut poly) = self.dag().expand(formula, MOST_NESTED_TERMS) else { return formula };
        let mut best = self.nester.nest(&poly);
        while by_rows && poly.term_count() <= MOST_REDUCED_TERMS {
            let rewritten = self.rows.iter().flat_map(|row| rewritings(&poly, row)).collect_vec();
            let plausible = rewritten.into_iter().filter(|other| other.term_count() <= poly.term_count() + 2);
            let nested = plausible.map(|other| (self.nester.nest(&other), other)).collect_vec();
            let size = |id: Id, poly: &Poly| (self.nester.dag.length(id), poly.term_count());
            match nested.into_iter().min_by_key(|(id, other)| size(*id, other)) {
                Some((id, other)) if size(id, &other) < size(best, &poly) => (best, poly) = (id, other),
                _ => break,
            }
        }
        self.shortest([best, formula])
    }

    pub fn shortest(&self, options: impl IntoIterator<Item = Id>) -> Id {
        options
            .into_iter()
            .min_by_key(|&id| self.nester.dag.length(id))
            .expect("there is one formula at least")
    }

    pub fn entries_in(&self, root: Id) -> Vec<Entry> {
        self.nester.dag.vars(root).into_iter().sorted().map(|var| self.entries[&var].clone()).collect()
    }

    pub fn formula(&mut self, root: Id) -> Formula {
        let leaf = |var: Var| symbol(self.entries[&var].clone());
        self.nester.dag.formula(root, &leaf, &|expr| in_print(expr, self.model.time), &mut self.parts)
    }
}

/// The forms of `poly` in which one probability of `row`, or the constant, has been replaced by the others.
fn rewritings(poly: &Poly, row: &[Var]) -> Vec<Poly> {
    let excess = row.iter().fold(-&Poly::one(), |sum, &var| &sum + &Poly::var(var));
    let coefficients = row.iter().map(|&var| poly.derivative(var)).filter(|c| !c.is_zero()).collect_vec();
    if coefficients.is_empty() {
        return coefficients;
    }
    let constant =
        Poly::from_terms(poly.terms().filter(|(_, powers)| powers.iter().all(|(var, _)| !row.contains(var))));
    coefficients
        .into_iter()
        .chain([-&constant])
        .unique()
        .map(|multiple| poly - &(&multiple * &excess))
        .collect()
}

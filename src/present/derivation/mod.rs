//! A derivation as the sections of a paper, and as data.

pub mod data;
mod kernel;
mod measures;
mod schools;

use itertools::Itertools;

use super::conditions::add_conditions;
use super::structure::{add_entries, convention};
use crate::algebra::{Field, RatFn};
use crate::derive::{ClosedForm, ClosedForms, Equation, Working};
use crate::derive::{Presenter, Structure, time_variable};
use crate::model::{Law, Model};
use crate::render::decimal::decimal;
use crate::render::{Block, Document, Inline};
use crate::solve::Symbols;
use crate::syntax::Expr;
pub use measures::capitalised;
pub use schools::failure_letter;

const ABRIDGED: &str = "The passages are long, so the transforms and mean times of their steps are left out. A higher `--max-passages` lists them.";
const UNSPLIT: &str = "Exponential arcs form a loop while a clock runs, and the characteristic polynomial of their rates does not split, so the times spent in that loop stay as symbols. A phase-type law gives a rational form, and `eval` gives numbers for every law.";

/// How much of the working is printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Length {
    Full,
    /// Without the transforms, and with one set of equations for all long-run measures.
    Brief,
}

/// What was derived for some measures: the working, the closed forms, or both.
pub struct Derivation<'a, 'm> {
    pub symbols: &'a Symbols<'m>,
    pub presenter: &'a Presenter<'m>,
    pub measures: &'a [Expr],
    pub working: Option<Working>,
    pub closed: Option<ClosedForms>,
}

fn list(count: usize) -> String {
    vec!["{}"; count].join(", ")
}

impl Derivation<'_, '_> {
    fn model(&self) -> &Model {
        self.symbols.model
    }

    pub fn document(&self) -> Document {
        let mut document = Document { title: self.model().title.clone(), blocks: Vec::new() };
        if self.working.is_some() {
            document.blocks.extend(
                self.model().source.iter().map(|source| Block::Paragraph(vec![Inline::text(source)])),
            );
        }
        self.add_assumptions(&mut document, Inline::text("R*(1)"));
        if self.working.is_some() {
            add_entries(&mut document, self.model(), &Structure::new(self.symbols));
        }
        self.add_working(&mut document, Length::Full);
        self.closed.iter().for_each(|closed| self.add_closed_forms(&mut document, closed));
        document
    }

    /// The sections from the transition probabilities to the limits.
    pub fn add_working(&self, document: &mut Document, length: Length) {
        let Some(working) = &self.working else { return };
        let cited = self.add_tables(document, &working.tables, &working.integrals, length);
        let mut sections = measures::Sections::new(self.model(), length, cited);
        working.systems.iter().for_each(|system| sections.add_system(document, system));
        let composite = |name: &Expr| {
            let body = &self.model().measure(&name.to_string())?.body;
            (!matches!(body, Expr::Call(_))).then(|| vec![name.clone(), body.clone()])
        };
        let composite = self.measures.iter().filter_map(composite).collect_vec();
        if !composite.is_empty() {
            document.heading(1, "Other measures");
        }
        for equation in composite {
            if let Some(words) = self.model().descriptions.get(&equation[0].to_string()) {
                document.blocks.push(Block::Paragraph(vec![Inline::text(capitalised(words) + ":")]));
            }
            document.number("", &[equation]);
        }
    }

    fn assumption(&self) -> &'static str {
        match self.model().clocks.is_empty() {
            true => "The formulas assume that every arc is positive.",
            false => {
                "The formulas assume that every arc is positive, and that rates which differ as symbols differ in value."
            }
        }
    }

    /// `at_one` is how R*(1) is printed.
    pub fn add_assumptions(&self, document: &mut Document, at_one: Inline) {
        let Symbols { model, scope, instance, .. } = self.symbols;
        let words = format!("{} {}", convention(model.time), self.assumption());
        document.blocks.push(Block::Paragraph(
            Itertools::intersperse(words.split("R*(1)").map(Inline::text), at_one).collect(),
        ));
        add_conditions(document, self.presenter.conditions());
        if model.restarts_always {
            document.say("Every clock starts afresh at each change of state, so no age is ever kept. This is an assumption of the model: a unit that goes on working, or a repair that goes on, is treated as new.", &[]);
        }
        for &(first, second) in &model.precedence {
            let clocks = [first, second].map(|clock| Expr::Name(model.clocks[clock].name.clone()));
            document
                .say("When {} and {} end together, {} goes first.", &[&clocks[..], &clocks[..1]].concat());
        }
        let fixed = model
            .params
            .iter()
            .filter_map(|param| Some((&param.name, scope.name(&param.name).ok()?.as_rational()?)));
        let fixed =
            fixed.map(|(name, value)| vec![Expr::Name(name.clone()), Expr::number(value)]).collect_vec();
        document.show("These parameters are fixed:", &fixed);
        let shorthands = model
            .lets
            .iter()
            .map(|shorthand| vec![Expr::Name(shorthand.name.clone()), shorthand.body.clone()]);
        document.number("Shorthands:", &shorthands.collect_vec());
        let clock = |(clock, law): (&crate::model::Clock, &Law<RatFn>)| {
            let mut formulas = vec![Expr::Name(clock.name.clone())];
            formulas.extend(law.arguments().into_iter().map(|argument| self.presenter.present(argument)));
            let mut words = match law {
                Law::General => "{} has a general law".to_owned(),
                law => format!("{{}} has the law {}({})", law.name(), list(formulas.len() - 1)),
            };
            if law.is_instant() {
                words += ", so it is a choice that is made at once";
            }
            if let Law::Bve { beta, r, .. } = law {
                words += ", which averaged over the failure time is exp({})";
                formulas.push(self.presenter.present(&beta.times(&RatFn::whole(1).minus(r))));
            }
            let mut item = Inline::sentence(&words, &formulas);
            item.push(Inline::text(
                clock.description.as_ref().map_or(".".to_owned(), |what| format!(": {what}.")),
            ));
            item
        };
        if !model.clocks.is_empty() {
            document.blocks.push(Block::List(model.clocks.iter().zip(&instance.laws).map(clock).collect()));
        }
        if let Some(clock) = instance
            .laws
            .iter()
            .position(|law| !law.has_closed_transform())
            .map(|clock| &model.clocks[clock].name)
        {
            let (s, t) = (Expr::name("s"), time_variable(model));
            let body = Expr::call("exp", vec![Expr::product([s.clone(), t.clone()]).negated()]);
            let integral = Expr::call(
                "integral",
                vec![body, t, Expr::integer(0), Expr::name("inf"), Expr::Name(clock.clone())],
            );
            document.number(
                "The Laplace-Stieltjes transform of a clock is written as",
                &[vec![Expr::call(&clock.text, vec![s]), integral]],
            );
        }
    }

    fn add_closed_forms(&self, document: &mut Document, closed: &ClosedForms) {
        if self.working.is_some() {
            document.heading(1, "Closed forms in the parameters");
        }
        self.notes(closed).iter().for_each(|note| document.say(note, &[]));
        // Closed forms alone are a list to copy from, which needs no numbers.
        let show = |document: &mut Document, words: &str, equations: &[Equation]| match self.working {
            Some(_) => drop(document.number(words, equations)),
            None => document.show(words, equations),
        };
        for (name, form) in self.measures.iter().zip(&closed.forms) {
            match form {
                ClosedForm::Finite(value) => {
                    show(document, "", &[vec![name.clone(), self.presenter.closed_form(value)]])
                }
                ClosedForm::Infinite => show(document, "", &[vec![name.clone(), Expr::name("inf")]]),
                ClosedForm::Long { terms, is_estimate } => {
                    let size = match num_rational::BigRational::from_float(terms.round()) {
                        Some(terms) if *is_estimate => format!("up to about {}", decimal(&terms, 2)),
                        Some(terms) => terms.to_string(),
                        None => "more than 1e300".to_owned(),
                    };
                    document.say(
                        &format!("{{}} has {size} terms. `--in parameters --measure {name}` prints it."),
                        std::slice::from_ref(name),
                    );
                }
                ClosedForm::Unavailable(reason) => {
                    document.say(&format!("{{}} is left out: {reason}."), std::slice::from_ref(name))
                }
            }
        }
        show(document, "Here", &self.presenter.new_definitions());
    }

    /// What a reader of the closed forms alone must be told.
    fn notes(&self, closed: &ClosedForms) -> Vec<String> {
        let has_clocks = !self.model().clocks.is_empty();
        let obstacle =
            (has_clocks && self.working.is_none()).then(|| Structure::new(self.symbols).obstacle).flatten();
        let expansion = obstacle.map(|obstacle| format!("Phase-type clocks are solved exactly by expansion into exponential phases, because {obstacle}."));
        expansion.into_iter().chain(closed.has_kernel_symbols.then(|| UNSPLIT.to_owned())).collect()
    }
}

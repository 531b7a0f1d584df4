//! A derivation as the sections of a paper, and as data.

pub mod data;

use itertools::Itertools;

use super::conditions::add_conditions;
use super::structure::{add_entries, convention, state_sets};
use crate::algebra::{Field, RatFn};
use crate::derive::{ClosedForm, ClosedForms, Equation, Outcome, Solution, Solved, Tables, Working};
use crate::derive::{Presenter, Structure, time_variable};
use crate::model::{Law, Model, Time};
use crate::render::decimal::decimal;
use crate::render::{Block, Document, Inline};
use crate::solve::{Kind, Symbols};
use crate::syntax::{Call, Expr};

const ABRIDGED: &str = "The passages are long, so the transforms and mean times of their steps are left out. A higher `--max-passages` lists them.";
const UNSPLIT: &str = "Exponential arcs form a loop while a clock runs, and the characteristic polynomial of their rates does not split, so the times spent in that loop stay as symbols. A phase-type law gives a rational form, and `eval` gives numbers for every law.";

/// What was derived for some measures: the working, the closed forms, or both.
pub struct Derivation<'a, 'm> {
    pub symbols: &'a Symbols<'m>,
    pub presenter: &'a Presenter<'m>,
    pub measures: &'a [Expr],
    pub working: Option<Working>,
    pub closed: Option<ClosedForms>,
}

fn definitions(pairs: &[(Expr, Expr)]) -> Vec<Equation> {
    pairs.iter().map(|(name, body)| vec![name.clone(), body.clone()]).collect()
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
        self.add_working(&mut document);
        self.closed.iter().for_each(|closed| self.add_closed_forms(&mut document, closed));
        document
    }

    /// The sections from the transition probabilities to the limits.
    pub fn add_working(&self, document: &mut Document) {
        let Some(working) = &self.working else { return };
        self.add_tables(document, &working.tables, &working.integrals);
        working.systems.iter().for_each(|system| self.add_system(document, system));
        let composite = |name: &Expr| {
            let body = &self.model().measure(&name.to_string())?.body;
            (!matches!(body, Expr::Call(_))).then(|| vec![name.clone(), body.clone()])
        };
        let composite = self.measures.iter().filter_map(composite).collect_vec();
        if !composite.is_empty() {
            document.heading(1, "Other measures");
            document.show("", &composite);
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
        add_conditions(document, self.presenter);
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
        document.show("Shorthands:", &shorthands.collect_vec());
        let clock = |(clock, law): (&crate::model::Clock, &Law<RatFn>)| {
            let mut formulas = vec![Expr::Name(clock.name.clone())];
            formulas.extend(law.arguments().into_iter().map(|argument| self.presenter.present(argument)));
            let mut words = match law {
                Law::General => "{} has a general law".to_owned(),
                law => format!("{{}} has the law {}({})", law.name(), list(formulas.len() - 1)),
            };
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
            document.show(
                "The Laplace-Stieltjes transform of a clock is written as",
                &[vec![Expr::call(&clock.text, vec![s]), integral]],
            );
        }
    }

    fn add_tables(&self, document: &mut Document, tables: &Tables, integrals: &[(Expr, Expr)]) {
        if tables.stays.is_empty() && !tables.is_abridged {
            return;
        }
        document.heading(1, "Transition probabilities");
        if tables.is_abridged {
            document.say(ABRIDGED, &[]);
        }
        document.show("These integrals are used below:", &definitions(integrals));
        if !tables.unsolved.is_empty() {
            document.say(
                &format!("{UNSPLIT} The symbols are {}.", list(tables.unsolved.len())),
                &tables.unsolved,
            );
        }
        document.show("The probability of each transition by a given time:", &tables.distributions);
        document.show("The transforms of the kernel:", &tables.transforms);
        document.show("The transition probabilities:", &tables.probabilities);
        document.show("They satisfy", &tables.relations);
        document.heading(1, "Sojourn times");
        document.show("The probability of still being in each state:", &tables.survivals);
        document.show("The transforms of the stays:", &tables.stays);
        document.show("The mean sojourn times:", &tables.sojourns);
        document.show(
            "The mean times to the next regeneration, through non-regenerative entries:",
            &tables.passages,
        );
        document.show("The unconditional mean times of the transitions:", &tables.means);
    }

    fn add_system(&self, document: &mut Document, system: &Solved) {
        let title = match system.target.as_deref() {
            None => "Availability and other long-run measures".to_owned(),
            Some("down") => "Reliability and time to system failure".to_owned(),
            Some(target) => format!("Time to {target}"),
        };
        document.heading(1, &title);
        if let Some(obstacle) = &system.obstacle {
            document.say(&format!("No renewal equations are shown: {obstacle}. The model is solved exactly by expanding its phase-type clocks into exponential phases."), &[]);
        }
        for solution in &system.solutions {
            if system.solutions.len() > 1 {
                let tag = &solution.primitive.tag;
                let what = match solution.primitive.kind {
                    Kind::Fraction if tag == "up" => "Availability".to_owned(),
                    Kind::Fraction => format!("Share of time in {tag}"),
                    Kind::Frequency => format!("Frequency of {tag}"),
                    Kind::TimeTo => "Mean".to_owned(),
                    Kind::VarianceTo => "Variance".to_owned(),
                    Kind::Reach => "Probability".to_owned(),
                };
                document.blocks.push(Block::Heading(
                    2,
                    Inline::sentence(&format!("{what}, {{}}"), std::slice::from_ref(&solution.name)),
                ));
            }
            self.add_solution(document, solution);
        }
    }

    fn add_solution(&self, document: &mut Document, solution: &Solution) {
        let (tag, is_discrete) = (&solution.primitive.tag, self.model().time != Time::Continuous);
        document.show("Write", solution.definition.as_slice());
        if let Some(function) = &solution.function {
            let meaning = match solution.primitive.kind {
                Kind::Fraction => format!("the probability of being in a state that is `{tag}`"),
                Kind::Frequency => format!("the rate of the arcs counted as `{tag}`"),
                _ => format!("the probability that no state that is `{tag}` has been entered yet"),
            };
            document.say(
                &format!("{{}} is {meaning}. Its renewal equations are"),
                std::slice::from_ref(function),
            );
            document.show("", &solution.equations);
            document.show(
                if is_discrete { "Their geometric transforms are" } else { "Their Laplace transforms are" },
                &solution.transformed,
            );
            document.show("Solving them gives", &solution.transform);
            if solution.transform.is_empty() {
                document.say("N and D follow by Cramer's rule, and are too long to print.", &[]);
            }
        }
        let (variable, point) = (Expr::name(self.model().variable()), Expr::integer(u8::from(is_discrete)));
        let at_point = |letter: &str, primes| {
            Expr::Call(Box::new(Call { name: letter.into(), primes, args: vec![point.clone()] }))
        };
        let mut formulas = Vec::new();
        let introduction = match (&solution.outcome, solution.primitive.kind) {
            (Outcome::NotInSymbols, Kind::VarianceTo) => {
                let formula =
                    if is_discrete { "2R*′(1) + R*(1) − R*(1)²" } else { "−2R*′(0) − R*(0)²" };
                return document.say(&format!("The variance is {formula}, where R* is the transform of the probability that `{tag}` has not been entered."), &[]);
            }
            (Outcome::NotInSymbols, _) => {
                return document.say("The limit has no short form in these symbols.", &[]);
            }
            (Outcome::Infinite, _) => format!("It is not certain that `{tag}` is ever entered, so"),
            (Outcome::Constant, _) => "The diagram alone decides that".to_owned(),
            (Outcome::Mixture(classes), _) => {
                format!(
                    "The closed classes are {}. Weighting each by the chance of ending in it,",
                    state_sets(self.model(), classes)
                )
            }
            (_, Kind::Fraction | Kind::Frequency) => {
                let slope = if is_discrete { at_point("D", 1).negated() } else { at_point("D", 1) };
                formulas = vec![Expr::name("D"), variable, at_point("N", 0), slope, Expr::name("p")];
                format!(
                    "{{}} vanishes at {{}} = {point}, so the limit is {{}} over {{}}. Since rows of {{}} sum to 1,"
                )
            }
            _ => {
                formulas = vec![variable, Expr::name("p")];
                format!("At {{}} = {point}, and since rows of {{}} sum to 1,")
            }
        };
        if !solution.limit.is_empty() {
            document.say(&introduction, &formulas);
        }
        document.show("", &solution.limit);
        document.show("This uses", &solution.equalities);
    }

    fn add_closed_forms(&self, document: &mut Document, closed: &ClosedForms) {
        if self.working.is_some() {
            document.heading(1, "Closed forms in the parameters");
        }
        self.notes(closed).iter().for_each(|note| document.say(note, &[]));
        for (name, form) in self.measures.iter().zip(&closed.forms) {
            match form {
                ClosedForm::Finite(value) => {
                    document.show("", &[vec![name.clone(), self.presenter.closed_form(value)]])
                }
                ClosedForm::Infinite => document.show("", &[vec![name.clone(), Expr::name("inf")]]),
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
        document.show("Here", &definitions(&self.presenter.new_definitions()));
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

//! The section of each measure: its renewal equations, their transforms, N and D, and the limit.

use std::collections::HashMap;

use itertools::Itertools;

use super::kernel::Cited;
use super::schools::{Equations, School};
use super::{Length, list};
use crate::derive::{Equation, Outcome, Solution, Solved};
use crate::model::{Model, Time};
use crate::present::structure::state_sets;
use crate::render::{Block, Display, Document, Inline};
use crate::solve::Kind;
use crate::syntax::Expr;

pub struct Sections<'a> {
    model: &'a Model,
    length: Length,
    cited: Cited,
    /// The letters N and D, unless the model has such names.
    letters: [String; 2],
    count: usize,
    /// For each `num(…)` and `den(…)`, its name in print, and the display that defines it.
    names: HashMap<Expr, (Expr, Option<Display>)>,
    /// The number of the D that this system's measures share, and the first of its sets of equations.
    shared: Option<(usize, Option<Display>)>,
}

pub fn capitalised(words: &str) -> String {
    let mut letters = words.trim_end_matches('.').chars();
    letters.next().into_iter().map(|first| first.to_ascii_uppercase()).chain(letters).collect()
}

fn is_below(line: &Equation) -> bool {
    matches!(&line[0], Expr::Call(call) if call.name.text == "den")
}

impl<'a> Sections<'a> {
    pub fn new(model: &'a Model, length: Length, cited: Cited) -> Sections<'a> {
        // Papers have both a count N and numerators N₁, N₂.
        let is_count = |name: &str| name == "N" && model.measure(name).is_some();
        let own =
            model.names().filter(|name| model.abbreviation(&name.text).is_none() && !is_count(&name.text));
        let names = own.chain(model.clocks.iter().map(|clock| &clock.name)).collect_vec();
        // The numbers begin at 1, so a measure N0 is in nobody's way.
        let is_numbered = |rest: &str| {
            rest.trim_start_matches('_').chars().all(|c| c.is_ascii_digit()) && !["0", "_0"].contains(&rest)
        };
        let is_free = |letter: &&str| {
            !names.iter().any(|name| name.text.strip_prefix(*letter).is_some_and(is_numbered))
        };
        let free = |letters: [&str; 3]| letters.into_iter().find(is_free).unwrap_or(letters[2]).to_owned();
        let letters = [free(["N", "H", "Lambda"]), free(["D", "J", "Delta"])];
        Sections { model, length, cited, letters, count: 0, names: HashMap::new(), shared: None }
    }

    pub fn add_system(&mut self, document: &mut Document, system: &Solved) {
        let title = match system.target.as_deref() {
            None if system.solutions.iter().all(|solution| solution.name == Expr::name("A")) => {
                "Availability".to_owned()
            }
            None => "Availability and other long-run measures".to_owned(),
            Some("down") => "Reliability and time to system failure".to_owned(),
            Some(target) => format!("Time to {target}"),
        };
        document.heading(1, &title);
        if let Some(obstacle) = &system.obstacle {
            document.say(&format!("No renewal equations are shown: {obstacle}. The model is solved exactly by expanding its phase-type clocks into exponential phases."), &[]);
        }
        self.shared = None;
        // The limits share a denominator, so all of them are values of transforms, or none.
        let has_transforms = system
            .solutions
            .iter()
            .all(|solution| solution.function.is_none() || !solution.transform.is_empty());
        let mut alike = Vec::new();
        for solution in &system.solutions {
            if self.length == Length::Brief
                && self.shared.is_some()
                && system.target.is_none()
                && solution.outcome == Outcome::Ratio
                && solution.definition.is_none()
            {
                alike.push(solution);
                continue;
            }
            let description = self.model.descriptions.get(&solution.name.to_string());
            if (system.solutions.len() > 1 && (self.length == Length::Full || self.shared.is_some()))
                || description.is_some()
            {
                let tag = &solution.primitive.tag;
                let what = description.map(|words| capitalised(words)).unwrap_or_else(|| {
                    match solution.primitive.kind {
                        Kind::Fraction if tag == "up" => "Availability".to_owned(),
                        Kind::Fraction => format!("Share of time in {tag}"),
                        Kind::Frequency => format!("Frequency of {tag}"),
                        Kind::TimeTo => "Mean".to_owned(),
                        Kind::VarianceTo => "Variance".to_owned(),
                        Kind::Reach => "Probability".to_owned(),
                    }
                });
                document.blocks.push(Block::Heading(
                    2,
                    vec![Inline::text(what + ", "), Inline::Math(solution.name.clone())],
                ));
            }
            self.count += 1;
            document.number("Write", solution.definition.as_slice());
            let transform = Equations::new(self.model, solution)
                .and_then(|equations| self.add_equations(document, solution, &equations));
            self.add_limit(document, solution, transform.filter(|_| has_transforms));
        }
        self.add_alike(document, &alike);
    }

    /// The measures whose equations differ from those shown only in their first terms.
    fn add_alike(&mut self, document: &mut Document, solutions: &[&Solution]) {
        let Some((shared, shown)) = self.shared.filter(|_| !solutions.is_empty()) else { return };
        let item = |solution: &&Solution| {
            let equations = Equations::new(self.model, solution)?;
            let terms = equations.first_terms().into_iter().map(|(_, term)| term).collect_vec();
            let mut item = Inline::sentence("{}, ", &[equations.subject()]);
            let description = self.model.descriptions.get(&solution.name.to_string());
            item.extend(description.map_or_else(
                || Inline::sentence(&equations.meaning(), &[]),
                |words| vec![Inline::text(words)],
            ));
            item.extend(Inline::sentence(
                &format!(": {}.", if terms.is_empty() { "none".to_owned() } else { list(terms.len()) }),
                &terms,
            ));
            Some(item)
        };
        document.cite("The other measures have equations like {#}, with these first terms:", &[], &[shown]);
        document.blocks.push(Block::List(solutions.iter().filter_map(item).collect()));
        document.say("In the long run,", &[]);
        let mut ratios = Vec::new();
        for solution in solutions {
            self.count += 1;
            ratios.push(solution.limit[0].clone());
            self.name_parts(&solution.limit[0], ["", ""], shared);
        }
        let rest = solutions.iter().flat_map(|solution| solution.limit[1..].to_vec()).collect_vec();
        self.add_ratios(document, &ratios, &rest);
        document.number(
            "This uses",
            &solutions.iter().flat_map(|solution| solution.equalities.clone()).unique().collect_vec(),
        );
    }

    /// Gives the measure's transform and its display, if they are shown.
    fn add_equations(
        &mut self,
        document: &mut Document,
        solution: &Solution,
        equations: &Equations,
    ) -> Option<(Expr, Option<Display>)> {
        let (in_time, transformed) = equations.both();
        let words = format!("Let {{}} be {}, from a regeneration in state {{}}. Then", equations.meaning());
        document.say(&words, &[equations.subject(), Expr::name("i")]);
        let renewal = document.number("", &in_time);
        document.number("where", &equations.definitions());
        let (shared, _) = *self.shared.get_or_insert((self.count, renewal));
        (self.length == Length::Full).then_some(())?;
        let kind = match (self.model.time, equations.is_stieltjes()) {
            (Time::Continuous, false) => "Laplace",
            (Time::Continuous, true) => "Laplace-Stieltjes",
            _ => "geometric",
        };
        let variable = Expr::name(self.model.variable());
        let of = if kind == "geometric" && equations.is_stieltjes() { "the steps of " } else { "" };
        document.cite(
            &format!("With the argument {{}} left out, the {kind} transforms of {of}{{#}} are"),
            &[variable],
            &[renewal],
        );
        let transformed = document.number("", &transformed);
        let Some((ratio, rest)) = solution.transform.split_first() else {
            document.say("N and D follow by Cramer's rule, and are too long to print.", &[]);
            return None;
        };
        let subjects = match equations.school {
            School::Distribution(_) => vec![ratio[0].clone(), equations.reliability()],
            School::Count => vec![equations.start_transform()],
            _ => vec![ratio[0].clone()],
        };
        let at = format!("({})", self.model.variable());
        let rest = rest.iter().map(|line| vec![line[0].clone(), equations.restyled(&line[1])]).collect_vec();
        document.cite("Solving {#} gives", &[], &[transformed]);
        let solved =
            self.add_ratio(document, [&subjects[..], &ratio[1..]].concat(), &rest, [&at, &at], shared);
        Some((subjects.last()?.clone(), solved))
    }

    /// Numbers the N and the D of `ratio` that are new. Their names get the `endings`.
    fn name_parts(&mut self, ratio: &Equation, endings: [&str; 2], below: usize) {
        let mut name = |part: &Expr| {
            let Expr::Call(call) = part else { return };
            let Some(side) = ["num", "den"].iter().position(|name| *name == call.name.text) else { return };
            let name = format!("{}{}{}", self.letters[side], [self.count, below][side], endings[side]);
            self.names.entry(part.clone()).or_insert((Expr::name(name), None));
        };
        ratio.iter().for_each(|side| side.for_each_symbol(&mut name));
    }

    fn add_ratio(
        &mut self,
        document: &mut Document,
        ratio: Equation,
        rest: &[Equation],
        endings: [&str; 2],
        below: usize,
    ) -> Option<Display> {
        self.name_parts(&ratio, endings, below);
        self.add_ratios(document, &[ratio], rest)
    }

    /// Prints the ratios, and then the `rest` that define their parts.
    fn add_ratios(
        &mut self,
        document: &mut Document,
        ratios: &[Equation],
        rest: &[Equation],
    ) -> Option<Display> {
        let mut earlier = None;
        let mut named = |lines: &[Equation]| {
            let mut name = |part: &Expr| {
                let (name, display) = self.names.get(part)?;
                earlier = display.map(|display| (name.clone(), display)).or(earlier.take());
                Some(name.clone())
            };
            lines.iter().map(|line| line.iter().map(|side| side.replace(&mut name)).collect()).collect_vec()
        };
        let (ratios, parts) = (document.number("", &named(ratios)), named(rest));
        match earlier {
            Some((name, display)) => {
                document.cite("where {} is given in {#}, and", &[name], &[Some(display)])
            }
            None => document.say("where", &[]),
        }
        let display = document.number("", &parts);
        for (position, line) in rest.iter().enumerate() {
            self.names
                .entry(line[0].clone())
                .and_modify(|known| known.1 = display.map(|all| all.only(position)));
        }
        ratios
    }

    fn add_limit(
        &mut self,
        document: &mut Document,
        solution: &Solution,
        transform: Option<(Expr, Option<Display>)>,
    ) {
        let (tag, is_discrete) = (&solution.primitive.tag, self.model.time != Time::Continuous);
        let introduction = match (&solution.outcome, solution.primitive.kind) {
            (Outcome::NotInSymbols, Kind::VarianceTo) => {
                let formula =
                    if is_discrete { "2R*′(1) + R*(1) − R*(1)²" } else { "−2R*′(0) − R*(0)²" };
                return document.say(&format!("The variance is {formula}, where R* is the transform of the probability that `{tag}` has not been entered."), &[]);
            }
            (Outcome::NotInSymbols, _) => {
                return document.say("The limit has no short form in these symbols.", &[]);
            }
            (Outcome::Ratio, _) => return self.add_limit_ratio(document, solution, transform),
            (Outcome::Infinite, _) => format!("It is not certain that `{tag}` is ever entered, so"),
            (Outcome::Constant, _) => "The diagram alone decides that".to_owned(),
            (Outcome::Mixture(classes), _) => format!(
                "The closed classes are {}. Weighting each by the chance of ending in it,",
                state_sets(self.model, classes)
            ),
        };
        document.number(&introduction, &solution.limit);
    }

    fn add_limit_ratio(
        &mut self,
        document: &mut Document,
        solution: &Solution,
        transform: Option<(Expr, Option<Display>)>,
    ) {
        let (mut first, mut rest) = (solution.limit[0].clone(), solution.limit[1..].to_vec());
        let is_long_run = matches!(solution.primitive.kind, Kind::Fraction | Kind::Frequency);
        let by_rows = if self.cited.relations.is_some() { "with {#}, " } else { "" };
        let shared = self.shared.map_or(self.count, |(number, _)| number);
        let Some((transform, solved)) = transform else {
            let words = if is_long_run { "In the long run, " } else { "In the limit, " };
            document.cite(format!("{words}{by_rows}").trim_end(), &[], &[self.cited.relations]);
            self.add_ratio(document, first, &rest, ["", ""], if is_long_run { shared } else { self.count });
            document.number("This uses", &solution.equalities);
            return;
        };
        let is_discrete = self.model.time != Time::Continuous;
        let (variable, point) = (Expr::name(self.model.variable()), Expr::integer(u8::from(is_discrete)));
        let distance = if is_discrete { point.clone().minus(variable.clone()) } else { variable.clone() };
        let body = if is_long_run { Expr::product([distance, transform]) } else { transform };
        let limit = Expr::call("lim", vec![body, variable.clone(), point.clone()]);
        let is_one_less = !is_long_run && self.model.time.counts_from_zero();
        first.insert(1, if is_one_less { limit.minus(Expr::integer(1)) } else { limit });
        if is_long_run && is_discrete {
            // D falls to 0 at h = 1, so its slope is the negative of the mean time.
            first[2] = first[2].clone().negated();
            rest.iter_mut()
                .filter(|line| is_below(line))
                .for_each(|line| line[1] = line[1].clone().negated());
        }
        let words = match is_long_run {
            true => "The denominator of {#} vanishes as {} tends to {}. By l'Hospital's rule,",
            false => "Let {} tend to {} in {#}. Then,",
        };
        document.cite(
            format!("{words} {by_rows}").trim_end(),
            &[variable, point.clone()],
            &[solved, self.cited.relations],
        );
        let endings = [format!("({point})"), format!("{}({point})", if is_long_run { "'" } else { "" })];
        self.add_ratio(document, first, &rest, [&endings[0], &endings[1]], shared);
        document.number("This uses", &solution.equalities);
    }
}

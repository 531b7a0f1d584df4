//! A table of results as one claim for each number, at the values that its row, its column and its caption give.

use itertools::Itertools;

use super::cells::{Facts, Variable, number, text};
use super::entry::{Entry, Obstacle, Source};
use super::glossary::Glossary;
use super::situation::Situation;
use super::stream::Table;
use crate::manuscript::Cell;
use crate::model::{Claim, ClaimKind};
use crate::paper::claims::united;
use crate::syntax::{Expr, Printed};

const MOST_NUMBERS: usize = 5000;

struct Grid<'a> {
    glossary: &'a Glossary,
    caption: Facts,
    columns: Vec<Facts>,
    /// The values of the row before, which an empty cell repeats.
    carried: Vec<Option<Printed>>,
    /// Each number that is a result, with its row and all that is known of it.
    results: Vec<(usize, Printed, Facts)>,
}

fn with_value(variable: Variable, value: &Printed) -> Facts {
    Facts { values: vec![(variable, value.value.clone())], ..Facts::default() }
}

impl Grid<'_> {
    /// The variable whose values stand in a column.
    fn variable(&self, column: usize) -> Option<Variable> {
        let facts = &self.columns[column];
        facts.open().first().copied().filter(|_| facts.measures.is_empty())
    }

    fn row(&mut self, position: usize, cells: &[Cell]) {
        let numbers = cells.iter().map(|cell| number(cell)).collect_vec();
        let facts = |column: usize| {
            if numbers[column].is_some() {
                Facts::default()
            } else {
                Facts::of(self.glossary, &cells[column])
            }
        };
        let facts = (0..cells.len()).map(facts).collect_vec();
        let figures = numbers.iter().positions(Option::is_some).collect_vec();
        if figures.is_empty() {
            return self.columns.iter_mut().zip(&facts).for_each(|(column, facts)| column.add(facts));
        }
        let mut own = Facts::default();
        facts[..figures[figures.len() - 1]].iter().for_each(|facts| own.add(facts));
        // A row of values: beside their parameter's name, or under a name that spans their columns.
        let open = |column: &usize| self.columns[*column].open().last().copied();
        let spanning = figures
            .iter()
            .map(open)
            .all_equal_value()
            .ok()
            .flatten()
            .filter(|_| figures.len() > 1 && figures[0] > 0);
        let beside = own.open().last().copied().filter(|_| own.measures.is_empty());
        if let Some(variable) = spanning.or(beside) {
            for (column, (facts, number)) in self.columns.iter_mut().zip(facts.iter().zip(&numbers)) {
                let named = facts.named.iter().copied().filter(|other| *other != variable).collect();
                column.add(
                    &number
                        .as_ref()
                        .map_or(Facts { named, ..facts.clone() }, |value| with_value(variable, value)),
                );
            }
            return;
        }
        let mut results = Vec::new();
        for (column, number) in numbers.into_iter().enumerate() {
            match (self.variable(column), number) {
                (Some(variable), number) => {
                    self.carried[column] =
                        number.or(self.carried[column].take().filter(|_| text(&cells[column]).is_empty()));
                    self.carried[column].iter().for_each(|value| own.add(&with_value(variable, value)));
                }
                (None, Some(number)) => results.push((column, number)),
                _ => {}
            }
        }
        let is_result = |column: usize| {
            let head = &self.columns[column];
            !head.measures.is_empty()
                || !own.measures.is_empty()
                || !head.values.is_empty()
                || head.case.is_some()
                || column + 1 == cells.len() && !head.has_other_words
        };
        // A number that is neither a result nor a count of the rows is the value of something that is not understood.
        let is_serial =
            |number: &Printed| number.text.parse::<usize>().is_ok_and(|count| count <= position + 1);
        own.has_other_words |= results.iter().any(|(column, number)| {
            !is_result(*column) && *column < figures[figures.len() - 1] && !is_serial(number)
        });
        for (column, number) in results.into_iter().filter(|(column, _)| is_result(*column)) {
            let mut all = Facts { has_other_words: false, named: Vec::new(), ..self.caption.clone() };
            [&self.columns[column], &own].into_iter().for_each(|facts| all.add(facts));
            self.results.push((position, number, all));
        }
    }
}

/// The claims of a table. One that only lists values gives them to the situation.
pub fn entries(glossary: &Glossary, situation: &mut Situation, name: &str, table: &Table) -> Vec<Entry> {
    let Table { caption, introduction, rows, place } = *table;
    let mut caption = Facts::of(glossary, caption);
    let introduced = Facts::of(glossary, introduction).measures;
    let is_guessed = caption.measures.is_empty()
        && rows
            .iter()
            .flatten()
            .all(|cell| number(cell).is_some() || Facts::of(glossary, cell).measures.is_empty());
    if is_guessed {
        caption.measures = introduced;
    }
    let (model, width) = (&glossary.model, rows.iter().map(Vec::len).max().unwrap_or(0));
    let columns = vec![Facts::default(); width];
    let mut grid = Grid { glossary, caption, columns, carried: vec![None; width], results: Vec::new() };
    rows.iter().enumerate().for_each(|(position, cells)| grid.row(position, cells));
    let source = |printed: String| Source {
        number: Some(name.to_owned()),
        place: place.clone(),
        printed,
        is_table: true,
        obstacle: None,
    };
    let has_measure = |(.., facts): &(usize, Printed, Facts)| facts.measures.len() == 1;
    if !grid.results.iter().any(has_measure) {
        let by_row = (0..width)
            .filter_map(|column| Some((grid.variable(column)?, grid.carried[column].clone()?.value)))
            .filter(|_| rows.len() == 2);
        let values =
            grid.columns.iter().flat_map(|column| column.values.clone()).chain(by_row).into_group_map();
        let is_of_values = !values.is_empty() && grid.results.len() < rows.len();
        values.into_iter().filter(|_| is_of_values).for_each(|(variable, values)| {
            variable.into_iter().for_each(|param| situation.set(param, values.clone()))
        });
        let is_numeric = rows
            .iter()
            .flatten()
            .filter_map(|cell| number(cell))
            .filter(|number| !number.unit.is_integer())
            .count()
            >= 4;
        let reason = "it is not clear which measure its numbers are";
        let source = Source {
            obstacle: Some((Obstacle::Symbol, "name the measure in a heading or in the caption".into())),
            ..source(format!("\\text{{{name}}}"))
        };
        let unread =
            Entry::Claim(Box::new(Claim::new(String::new(), ClaimKind::Unreadable(reason.into()))), source);
        return Vec::from_iter((is_numeric && !is_of_values).then_some(unread));
    }
    let values = grid.results.iter().flat_map(|(.., facts)| &facts.values).unique();
    let varied = values.map(|(variable, _)| *variable).duplicates().collect_vec();
    let entry = |(position, printed, facts): (usize, Printed, Facts)| {
        let mut own = situation.clone();
        // A column for a case has that case's values, whatever the text has given before.
        let of_case = facts.case.map_or(&[][..], |case| &model.cases[case].values);
        own.values.retain(|(param, _)| of_case.iter().all(|(set, _)| set != param));
        let (mut of, mut label) =
            (facts.measures[0].clone(), format!("row {}, {}", position + 1, facts.measures[0]));
        for (variable, value) in &facts.values {
            match variable {
                Some(param) => own.set(*param, vec![value.clone()]),
                None => of = of.substituted("t", &Expr::number(value.clone())),
            }
        }
        for (variable, value) in facts.values.iter().filter(|(variable, _)| varied.contains(variable)) {
            label += &format!(
                ", {} = {}",
                variable.map_or("t", |param| &model.params[param].name.text),
                num_traits::ToPrimitive::to_f64(value).unwrap_or(f64::NAN)
            );
        }
        own.case = facts.case.or(own.case);
        own.lacks_value |= !facts.implied.iter().all(|(name, value)| own.gives(model, name, value));
        let is_timeless =
            facts.values.iter().any(|(variable, _)| variable.is_none()) && of == facts.measures[0];
        let is_doubtful = is_guessed
            || facts.has_other_words
            || facts.is_from_elsewhere
            || is_timeless
            || !facts.open().is_empty();
        let source = source(printed.text.clone());
        let doubt = is_doubtful.then_some("the table has a heading that is not understood");
        let claim = Claim { doubt, ..Claim::new(label, ClaimKind::About { of, printed }) };
        Entry::Claim(Box::new(united(own.placed(model, vec![claim]))), source)
    };
    std::mem::take(&mut grid.results).into_iter().filter(has_measure).take(MOST_NUMBERS).map(entry).collect()
}

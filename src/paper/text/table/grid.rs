//! The layout of a table: which numbers are results, and which headings, labels and values belong to each.

use itertools::Itertools;

use super::content::{Content, has_figure};
use super::facts::{Facts, UNCLEAR_HEADING, Values, Variable};
use crate::model::Printed;

/// A number that is a result, with all that is known of it.
pub struct Outcome {
    pub row: usize,
    pub column: usize,
    pub number: Printed,
    pub facts: Facts,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// It holds the values of a variable.
    Key(Variable),
    Label,
    Result,
    /// It holds results of which nothing is known.
    Unknown,
    Serial,
}

#[derive(Clone, Default)]
struct Column {
    head: Facts,
    is_numeric: bool,
    is_headed: bool,
    /// What the row before had here, which an empty cell repeats.
    carried: Option<Facts>,
}

#[derive(Default)]
pub struct Grid {
    caption: Facts,
    columns: Vec<Column>,
    /// What a row of one label says about the rows below it.
    section: Facts,
    /// Whether results have come since the last heading.
    is_in_body: bool,
    /// Whether the empty cells are not those of nested groups, and so may repeat nothing.
    is_irregular: bool,
    base: Option<Values>,
    constants: Values,
    pub outcomes: Vec<Outcome>,
    /// The columns with results that cannot be read.
    pub unread: Vec<usize>,
}

fn labels(cells: &[Content]) -> Facts {
    let mut all = Facts::default();
    cells.iter().filter_map(Content::label).for_each(|facts| all.add(facts));
    all
}

impl Grid {
    /// The rows are of one length.
    pub fn of(caption: &Facts, rows: &[Vec<Content>]) -> Grid {
        let column = |at: usize| Column {
            is_numeric: rows.iter().any(|row| row[at].figure().is_some()),
            ..Column::default()
        };
        let caption = Facts { named: Vec::new(), words: Vec::new(), ..caption.clone() };
        let columns = (0..rows.first().map_or(0, Vec::len)).map(column).collect();
        let mut grid = Grid { caption, columns, ..Grid::default() };
        grid.constants = grid.constants(rows);
        for (row, cells) in rows.iter().enumerate() {
            let figures = cells.iter().positions(|cell| cell.figure().is_some()).collect_vec();
            if figures.is_empty() {
                grid.headings(row, cells);
            } else if let Some(heads) = grid.values(row == 0 && rows.len() > 1, cells, &figures) {
                grid.add_heads(heads);
            } else {
                grid.results(row, cells);
            }
        }
        grid
    }

    /// The values that stand once in a last column or in a footnote, and so may be for the whole table.
    fn constants(&self, rows: &[Vec<Content>]) -> Values {
        let (body, notes) =
            rows.split_at(rows.iter().rposition(|row| has_figure(row)).map_or(0, |last| last + 1));
        let margin = self.columns.iter().rposition(|column| column.is_numeric).map_or(0, |last| last + 1);
        let cells = body.iter().flat_map(|row| &row[margin..]).chain(notes.iter().flatten());
        let all = cells.filter_map(Content::label).flat_map(|facts| &facts.values).unique().collect_vec();
        let repeated = all.iter().map(|(variable, _)| *variable).duplicates().collect_vec();
        all.into_iter().filter(|(variable, _)| !repeated.contains(variable)).cloned().collect()
    }

    fn headings(&mut self, row: usize, cells: &[Content]) {
        let own = cells.iter().map(|cell| cell.label().cloned()).collect_vec();
        let is_alone = row > 0 && own[1..].iter().all(Option::is_none);
        match &own[0] {
            _ if self.is_in_body && cells.iter().any(|cell| matches!(cell, Content::Missing)) => {}
            Some(facts) if is_alone && facts.open().is_empty() => self.section.add(facts),
            _ => self.add_heads(own),
        }
    }

    /// Below results, a heading with another variable begins a new panel.
    fn add_heads(&mut self, heads: Vec<Option<Facts>>) {
        for (column, facts) in self.columns.iter_mut().zip(heads) {
            let (head, Some(facts)) = (&mut column.head, facts) else { continue };
            let is_new = |variable: &Variable| !head.gives(*variable) && !head.named.contains(variable);
            let mut variables = facts.values.iter().map(|(variable, _)| variable).chain(&facts.named);
            if self.is_in_body && variables.any(is_new) {
                head.values.clear();
                head.named.retain(|_| facts.named.is_empty());
                column.carried = None;
            }
            if self.is_in_body && !facts.measures.is_empty() {
                (head.scales, head.is_percent) = (Vec::new(), false);
            }
            head.add(&facts);
            column.is_headed = true;
        }
        self.is_in_body = false;
    }

    /// The headings that a row is, if its numbers are values: under a name that spans them, or beside a name.
    fn values(&mut self, is_first: bool, cells: &[Content], figures: &[usize]) -> Option<Vec<Option<Facts>>> {
        let first =
            figures.iter().copied().find(|at| !self.columns[*at].head.is_serial).filter(|at| *at > 0)?;
        let (own, head) = (labels(&cells[..first]), |at: usize| &self.columns[at].head);
        let open = |at: usize| self.columns.get(at)?.head.open().pop();
        let is_spanned = |at: &usize| {
            open(*at).is_some() && (open(*at) == open(at + 1) || open(*at) == open(at.wrapping_sub(1)))
        };
        let mut heads = cells.iter().map(|cell| cell.label().cloned()).collect_vec();
        if figures.len() > 1 && figures.iter().all(is_spanned) {
            for &at in figures {
                let mut span = head(at).clone();
                // With a measure, the factor is the measure's.
                span.scales.retain(|_| span.measures.is_empty());
                heads[at] = Some(span.with_value(open(at)?, cells[at].figure()?));
            }
            let of_values = self
                .columns
                .iter_mut()
                .enumerate()
                .filter(|(at, column)| figures.contains(at) && column.head.measures.is_empty());
            of_values.for_each(|(_, column)| column.head.scales.clear());
            return Some(heads);
        }
        // "β = 1", 2, 4
        if let Some(last) =
            cells[first - 1].label().filter(|_| is_first && first > 1 && self.columns[first - 1].is_numeric)
            && let [(variable, _)] = last.values[..]
        {
            figures.iter().for_each(|at| {
                heads[*at] = cells[*at].figure().map(|number| last.with_value(variable, number))
            });
            return Some(heads);
        }
        let has_own_value = head(first).gives(Variable::Unnamed)
            || !self.columns[first].is_headed && figures.iter().any(|at| !head(*at).values.is_empty())
            || head(first).is_generic() && figures.last().is_some_and(|last| !head(*last).is_generic());
        let variable = match own.open().pop() {
            Some(variable) if own.is_variable() && !has_own_value => variable,
            None if is_first && !own.is_of_results() => Variable::Unnamed,
            _ => return None,
        };
        let others = own.open().into_iter().filter(|other| *other != variable).collect_vec();
        let is_corner = self.columns[first - 1].is_numeric && !head(first - 1).is_serial;
        let of_rows = others.first().copied().or(open(first - 1)).unwrap_or(Variable::Unnamed);
        let beside = Facts { named: Vec::new(), corner: is_corner.then_some([variable, of_rows]), ..own };
        heads[..first].fill(None);
        heads[first - 1] = Some(Facts { named: others, ..Facts::default() });
        for &at in figures.iter().filter(|at| **at >= first) {
            heads[at] = Some(beside.with_value(variable, cells[at].figure()?));
        }
        Some(heads)
    }

    fn roles(&self, cells: &[Content]) -> Vec<Role> {
        let head = |at: usize| &self.columns[at].head;
        let numeric =
            (0..cells.len()).filter(|at| self.columns[*at].is_numeric && !head(*at).is_serial).collect_vec();
        let mut own = self.section.clone();
        for (column, cell) in self.columns.iter().zip(cells).filter(|(column, _)| !column.is_numeric) {
            cell.label().or(column.carried.as_ref()).into_iter().for_each(|facts| own.add(facts));
        }
        let (in_row, in_heads) =
            (!own.measures.is_empty(), numeric.iter().any(|at| !head(*at).measures.is_empty()));
        let has_key = own.is_of_results() || numeric.iter().any(|at| head(*at).is_variable());
        let ends_in_variables = |from: usize| {
            numeric.len() > 1 && !in_row && numeric[from..].iter().all(|at| head(*at).is_variable())
        };
        // Each later column varies the parameter in its heading over the values in the first.
        let is_variation = ends_in_variables(1)
            && (!head(numeric[0]).is_variable()
                || numeric[1..].iter().any(|at| head(numeric[0]).named.contains(&head(*at).open()[0])));
        let role = |at: usize| {
            let Some(position) = numeric.iter().position(|own| *own == at) else {
                return if head(at).is_serial { Role::Serial } else { Role::Label };
            };
            let (head, later) = (head(at), numeric[position + 1..].iter().map(|at| head(*at)).collect_vec());
            let is_quantity = head.says("rate time cost probability number")
                || (head.is_generic() || head.words.is_empty()) && !own.open().is_empty();
            let leads = !in_row
                && (position == 0 && !has_key
                    || later.iter().any(|head| head.is_of_results() || head.is_generic()));
            match () {
                () if is_variation && position == 0 => Role::Key(Variable::Unnamed),
                () if is_variation || self.caption.is_cut_off && later.is_empty() && ends_in_variables(0) => {
                    Role::Result
                }
                () if head.is_variable() => Role::Key(head.open()[0]),
                () if head.is_of_results() => Role::Result,
                () if !later.is_empty() && (is_quantity || leads) => Role::Key(Variable::Unnamed),
                () if in_heads && !in_row => Role::Unknown,
                () => Role::Result,
            }
        };
        (0..cells.len()).map(role).collect()
    }

    /// What a cell that is no result says about the results in its row.
    fn key(&mut self, at: usize, role: Role, cell: &Content, follows_key: bool) -> Option<Facts> {
        let column = &mut self.columns[at];
        let mut head = column.head.clone();
        let facts = match (cell, role) {
            (Content::Figure(number, minutes), Role::Key(variable)) => {
                head.named.retain(|_| variable != Variable::Unnamed);
                Facts { minutes: minutes.or(head.minutes), ..head.with_value(variable, number) }
            }
            (Content::Label(facts, _), _) => {
                head.add(facts);
                head.doubt_if(
                    role == Role::Key(Variable::Unnamed) && !facts.is_of_results(),
                    UNCLEAR_HEADING,
                );
                head
            }
            (Content::Blank, _)
                if role != Role::Label || !head.words.is_empty() || column.carried.is_some() =>
            {
                self.is_irregular |= role != Role::Label && (follows_key || column.carried.is_none())
                    || self.is_in_body && column.carried.is_none();
                let mut facts = column.carried.clone().unwrap_or(head);
                facts.doubt_if(
                    self.is_irregular || column.carried.is_none(),
                    "it is not clear what the empty cells of the table repeat",
                );
                return Some(facts);
            }
            _ => return (role != Role::Label).then_some(head),
        };
        // A label that begins below the first row of its group.
        self.is_irregular |= self.is_in_body && column.carried.is_none();
        column.carried = Some(facts.clone());
        Some(facts)
    }

    fn results(&mut self, row: usize, cells: &[Content]) {
        // The keys and the results of each of the panels that stand side by side.
        let mut panels: Vec<(Vec<Facts>, Vec<usize>)> = vec![Default::default()];
        let mut follows_key = false;
        for (at, role) in self.roles(cells).into_iter().enumerate() {
            match role {
                Role::Serial => {}
                Role::Unknown => self.unread.push(at),
                Role::Result => {
                    panels.last_mut().into_iter().for_each(|(_, results)| results.push(at));
                    follows_key = false;
                }
                Role::Key(_) | Role::Label => {
                    let Some(facts) = self.key(at, role, &cells[at], follows_key) else { continue };
                    follows_key |= cells[at].figure().is_some();
                    if panels.last().is_some_and(|(_, results)| !results.is_empty()) {
                        panels.push(Default::default());
                    }
                    panels.last_mut().into_iter().for_each(|(keys, _)| keys.push(facts.clone()));
                }
            }
        }
        let trailing = panels.pop_if(|(_, results)| results.is_empty()).unwrap_or_default().0;
        let mut keys: Vec<Facts> = Vec::new();
        for (own, results) in panels {
            // A panel's keys take the place of as many before it. Any further to the left are shared.
            keys.truncate(keys.len().saturating_sub(own.len()));
            keys.extend(own);
            for at in results {
                self.result(row, at, &cells[at], &keys.iter().chain(&trailing).collect_vec());
            }
        }
        self.is_in_body = true;
    }

    fn result(&mut self, row: usize, column: usize, cell: &Content, keys: &[&Facts]) {
        let Content::Figure(number, minutes) = cell else {
            return self.unread.extend(matches!(cell, Content::Label(_, true)).then_some(column));
        };
        let (mut facts, head) = (self.caption.clone(), &self.columns[column].head);
        let parts = [&self.section, head].into_iter().chain(keys.iter().copied());
        parts.clone().for_each(|part| facts.add(part));
        let fullest = || {
            parts
                .clone()
                .map(|part| &part.values)
                .filter(|values| values.len() > 1)
                .max_by_key(|values| values.len())
        };
        let base = self.base.get_or_insert_with(|| fullest().cloned().unwrap_or_default());
        facts.base = [&self.constants[..], base].concat();
        let is_unexplained = |part: &Facts| {
            !part.is_of_results() && part.named.is_empty() && !part.words.is_empty() && !part.says("value")
        };
        let is_headless =
            !self.columns[column].is_headed && self.columns[1..].iter().any(|own| own.is_headed);
        facts.doubt_if(is_unexplained(head) || is_headless, UNCLEAR_HEADING);
        let mut units = parts.filter_map(|part| part.minutes).chain(self.caption.minutes).chain(*minutes);
        facts.doubt_if(
            units.any(|minutes| minutes != 60),
            "the table may have another unit of time than the rates",
        );
        facts.minutes = minutes.or(head.minutes).or(facts.minutes);
        self.outcomes.push(Outcome { row, column, number: number.clone(), facts });
    }
}

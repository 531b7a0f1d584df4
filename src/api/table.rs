//! `sweep` and `transient`: tables of measures against parameters, or against time.

use itertools::Itertools;
use serde::ser::{Serialize, SerializeMap, Serializer};

use super::document::Document;
use super::model::Model;
use super::options::options;
use super::ranges;
use crate::error::Result;
use crate::platform::parallel::*;
use crate::present::table::{self, Numbers, csv_header, push_csv_row};
use crate::render;
use crate::solve::Value;
use crate::study::sweep::{Row, Sweep};
use crate::study::transient::{Precision, Reading, Transient};
use crate::syntax::Expr;

/// The points of a range that does not say how many it has.
const POINTS: usize = 11;

options! {
    /// How [`Model::transient`] computes.
    TransientOptions {
        /// Give exact fractions. This is for discrete time.
        exact: bool = false,
    }
}

/// Measures against parameters, or against time.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Table {
    /// The varied parameters or `t`, and then the measures.
    pub columns: Vec<String>,
    /// A cell without a value holds the reason.
    pub rows: Vec<Vec<Result<Value>>>,
    /// Against time: the largest estimated error of a probability.
    pub error: Option<f64>,
    heads: Vec<Expr>,
    numbers: Numbers,
    model: Model,
}

/// A table as comma-separated values. Its rows are written as they are computed, which spares time and memory.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Csv {
    /// The text is these, one after the other.
    pub parts: Vec<String>,
    /// What to know about the numbers.
    pub notes: Vec<String>,
}

impl Table {
    pub fn document(&self) -> Document {
        let block = table::block(&self.heads, &self.rows, self.numbers);
        self.model.document(render::Document { title: None, blocks: vec![block] })
    }

    /// What to know about the numbers.
    pub fn notes(&self) -> Vec<String> {
        self.error.and_then(|error| error_note(error, self.numbers)).into_iter().collect()
    }
}

#[derive(serde::Serialize)]
#[serde(untagged)]
enum Cell<'a> {
    Known(&'a Value),
    Invalid { exact: (), approx: (), error: &'a str },
}

impl Cell<'_> {
    fn new(cell: &Result<Value>) -> Cell<'_> {
        cell.as_ref()
            .map_or_else(|error| Cell::Invalid { exact: (), approx: (), error: error.message() }, Cell::Known)
    }
}

impl Serialize for Table {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let rows = self.rows.iter().map(|row| row.iter().map(Cell::new).collect_vec()).collect_vec();
        let mut fields = serializer.serialize_map(None)?;
        fields.serialize_entry("columns", &self.columns)?;
        fields.serialize_entry("rows", &rows)?;
        self.error.iter().try_for_each(|error| fields.serialize_entry("error", error))?;
        fields.end()
    }
}

fn error_note(error: f64, numbers: Numbers) -> Option<String> {
    (numbers == Numbers::Decimals).then(|| format!(
        "The estimated error of the probabilities is at most {error:.0e}. Each value has the digits that its own estimate leaves."
    ))
}

/// A solved transient, from which any row can be read.
struct Course<'a> {
    heads: Vec<Expr>,
    count: usize,
    row: &'a (dyn Fn(usize) -> Row + Sync),
    error: f64,
    numbers: Numbers,
}

impl Model {
    /// The measures at every combination of the values in `vary`, where the last parameter runs fastest.
    /// Each item is a list such as `p=0.05,0.07`, or a range with its number of points, such as `a=0.01..0.1:10`.
    ///
    /// ```
    /// # let model = regenpoint::Example::find("series-standby-geometric")?.model()?;
    /// let table = model.with_measures(&["A"])?.sweep(&["a=0.01..0.1:10", "p=0.05,0.07"])?;
    /// assert_eq!((table.columns.join(" "), table.rows.len()), ("a p A".into(), 20));
    /// # Ok::<(), regenpoint::Error>(())
    /// ```
    pub fn sweep(&self, vary: &[impl AsRef<str>]) -> Result<Table> {
        self.swept(vary, &|heads, sweep| {
            let parts = sweep.collect(|rows: &mut Vec<_>, row| rows.push(table::cells(row).collect()));
            self.table(heads, parts.into_iter().flatten().collect(), None, Numbers::Decimals)
        })
    }

    /// [`Model::sweep`] for a spreadsheet.
    ///
    /// ```
    /// # let model = regenpoint::Example::find("series-standby-geometric")?.model()?;
    /// assert!(model.sweep_csv(&["a=0.01..0.1:1000"])?.parts.concat().starts_with("a,MTSF,A"));
    /// # Ok::<(), regenpoint::Error>(())
    /// ```
    pub fn sweep_csv(&self, vary: &[impl AsRef<str>]) -> Result<Csv> {
        self.swept(vary, &|heads, sweep| {
            let add = |(text, invalid): &mut (String, usize), row: &Row| {
                push_csv_row(text, row, Numbers::Decimals);
                *invalid += usize::from(row.values.iter().any(Result::is_err));
            };
            let (mut parts, invalid): (Vec<String>, Vec<usize>) = sweep.collect(add).into_iter().unzip();
            parts.insert(0, csv_header(&heads));
            let notes = match invalid.into_iter().sum() {
                0 => Vec::new(),
                1 => vec!["One point is invalid; its row says why.".to_owned()],
                count => vec![format!("{count} points are invalid; their rows say why.")],
            };
            Csv { parts, notes }
        })
    }

    /// R(t), A(t), the other measures at time t, and their totals over (0, t).
    /// The times are a list such as `0,1,10`, or a range such as `0..100:21`.
    ///
    /// ```
    /// # let model = regenpoint::Example::find("series-standby-geometric")?.model()?;
    /// let table = model.with_measures(&["R"])?.transient("0,10", &Default::default())?;
    /// assert_eq!(table.rows[0][1].clone()?.to_f64(), 1.0);
    /// # Ok::<(), regenpoint::Error>(())
    /// ```
    pub fn transient(&self, times: &str, options: &TransientOptions) -> Result<Table> {
        self.in_time(times, options, &|Course { heads, count, row, error, numbers }| {
            let rows = (0..count).into_par_iter().map(|time| table::cells(&row(time)).collect()).collect();
            self.table(heads, rows, Some(error), numbers)
        })
    }

    /// [`Model::transient`] for a spreadsheet.
    ///
    /// ```
    /// # let model = regenpoint::Example::find("series-standby-geometric")?.model()?;
    /// assert!(model.transient_csv("0..100", &Default::default())?.parts.concat().starts_with("t,R,A"));
    /// # Ok::<(), regenpoint::Error>(())
    /// ```
    pub fn transient_csv(&self, times: &str, options: &TransientOptions) -> Result<Csv> {
        self.in_time(times, options, &|Course { heads, count, row, error, numbers }| {
            let add = |mut text: String, time: usize| {
                push_csv_row(&mut text, &row(time), numbers);
                text
            };
            let mut parts = vec![csv_header(&heads)];
            parts.par_extend((0..count).into_par_iter().fold(String::new, add));
            Csv { parts, notes: error_note(error, numbers).into_iter().collect() }
        })
    }

    fn table(
        &self,
        heads: Vec<Expr>,
        rows: Vec<Vec<Result<Value>>>,
        error: Option<f64>,
        numbers: Numbers,
    ) -> Table {
        Table {
            columns: heads.iter().map(Expr::to_string).collect(),
            rows,
            error,
            heads,
            numbers,
            model: self.clone(),
        }
    }

    fn swept<T>(&self, vary: &[impl AsRef<str>], finish: &dyn Fn(Vec<Expr>, &Sweep) -> T) -> Result<T> {
        self.unlisted_job(|model, setting| {
            let formulas = self.chosen_formulas()?;
            let axes = ranges::axes(model, vary, &setting.limits, POINTS)?;
            let varied = axes.iter().map(|axis| Expr::name(&model.params[axis.param].name.text));
            let heads = varied.chain(formulas.iter().cloned()).collect();
            Ok(finish(heads, &Sweep::new(model, &setting, &axes, &formulas)?))
        })
    }

    fn in_time<T>(&self, times: &str, options: &TransientOptions, finish: &dyn Fn(Course) -> T) -> Result<T> {
        self.unlisted_job(|model, setting| {
            let readings = match self.chosen.is_empty() {
                true => Reading::all(model, &setting),
                false => Reading::named(model, &setting, &self.chosen_names(&["R"])?),
            };
            let times = ranges::times(model, times, &setting.limits, POINTS, usize::MAX)?.to_vec();
            let (precision, numbers) = match options.exact {
                true => (Precision::Exact, Numbers::Fractions),
                false => (Precision::Decimal, Numbers::Decimals),
            };
            let solved = Transient::new(model, &setting, &readings, &times, precision)?;
            let heads = [Expr::name("t")].into_iter().chain(readings.iter().map(Reading::label)).collect();
            let row = |time: usize| Row {
                point: vec![Value::Exact(times[time].clone())],
                values: (0..readings.len()).map(|reading| solved.value(reading, time)).collect(),
            };
            Ok(finish(Course { heads, count: times.len(), row: &row, error: solved.error(), numbers }))
        })
    }
}

//! `sweep` and `transient`: tables of measures against parameters, or against time.

use itertools::Itertools;
use rayon::prelude::*;

use super::input::{Loaded, Shared};
use super::output::{self, Typesetting};
use super::{Status, diagnostics, ranges};
use crate::error::Result;
use crate::model::Model;
use crate::present::table::{Numbers, Table, csv_header, push_csv_row};
use crate::render::Document;
use crate::solve::Value;
use crate::study::sweep::{Row, Sweep};
use crate::study::transient::{Precision, Reading, Transient};
use crate::syntax::Expr;

/// The points of a range that does not say how many it has.
const POINTS: usize = 11;

/// Tabulate the measures as parameters vary
#[derive(clap::Args)]
#[command(after_help = "Example:\n  regenpoint sweep model.rgp --vary a=0.01..0.1:10 --vary p=0.05,0.07")]
pub struct SweepArgs {
    #[command(flatten)]
    common: Common,
    /// A parameter and its values: a list, or LOW..HIGH:POINTS (repeatable; the last runs fastest)
    #[arg(long, value_name = "NAME=VALUES", required = true)]
    vary: Vec<String>,
}

/// Tabulate R(t), A(t), the other measures at time t, and their totals over (0, t)
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  regenpoint transient model.rgp --at 0,1,10\n  regenpoint transient model.rgp --at 0..100:21 --measure R"
)]
pub struct TransientArgs {
    #[command(flatten)]
    common: Common,
    /// The times: a list, or LOW..HIGH:POINTS
    #[arg(long, value_name = "TIMES", required = true, allow_hyphen_values = true)]
    at: Vec<String>,
    /// Give exact fractions (discrete time)
    #[arg(long)]
    exact: bool,
}

#[derive(clap::Args)]
struct Common {
    #[command(flatten)]
    shared: Shared,
    /// [default: csv, or what the extension of -o implies]
    #[arg(long)]
    format: Option<Format>,
    #[command(flatten)]
    typesetting: Typesetting,
}

#[derive(clap::ValueEnum, Clone, Copy, PartialEq, Eq)]
enum Format {
    Csv,
    Json,
    Text,
    #[value(alias = "tex")]
    Latex,
    Html,
}

impl Common {
    /// None for CSV.
    fn format(&self) -> Option<output::Format> {
        match self.format {
            None => Some(self.shared.format(None)).filter(|implied| *implied != output::Format::Text),
            Some(Format::Csv) => None,
            Some(Format::Json) => Some(output::Format::Json),
            Some(Format::Text) => Some(output::Format::Text),
            Some(Format::Latex) => Some(output::Format::Latex),
            Some(Format::Html) => Some(output::Format::Html),
        }
    }

    /// Any format but CSV. JSON also gets the fields of `more`.
    fn write(&self, format: output::Format, model: &Model, table: Table, more: &[(&str, f64)]) -> Result<()> {
        if format != output::Format::Json {
            let document = Document { title: None, blocks: vec![table.block()] };
            return self.shared.write(self.typesetting.render(&document, model, format));
        }
        let mut json = table.json();
        more.iter().for_each(|(field, value)| json[field] = (*value).into());
        self.shared.write_json(&json)
    }

    fn write_csv(&self, columns: &[Expr], mut parts: Vec<String>) -> Result<()> {
        parts.insert(0, csv_header(columns));
        output::write_parts(self.shared.output.as_deref(), &parts)
    }
}

pub fn sweep(SweepArgs { common, vary }: &SweepArgs) -> Result<Status> {
    let Loaded { model, setting, .. } = common.shared.load()?;
    let formulas = common.shared.measures(&model, &[])?.iter().map(Expr::name).collect_vec();
    let axes = ranges::axes(&model, vary, &setting.limits, POINTS)?;
    let varied = axes.iter().map(|axis| Expr::name(&model.params[axis.param].name.text));
    let columns = varied.chain(formulas.iter().cloned()).collect_vec();
    let sweep = Sweep::new(&model, &setting, &axes, &formulas)?;
    if let Some(format) = common.format() {
        let table = Table { columns: &columns, rows: &sweep.rows(), numbers: Numbers::Decimals };
        return common.write(format, &model, table, &[]).map(|()| Status::Success);
    }
    let (parts, invalid): (Vec<String>, Vec<usize>) = sweep
        .collect(|(text, invalid): &mut (String, usize), row| {
            push_csv_row(text, row, Numbers::Decimals);
            *invalid += usize::from(row.values.iter().any(Result::is_err));
        })
        .into_iter()
        .unzip();
    common.write_csv(&columns, parts)?;
    match invalid.into_iter().sum() {
        0 => {}
        1 => diagnostics::note("One point is invalid; its row says why."),
        count => diagnostics::note(&format!("{count} points are invalid; their rows say why.")),
    }
    Ok(Status::Success)
}

pub fn transient(TransientArgs { common, at, exact }: &TransientArgs) -> Result<Status> {
    let Loaded { model, setting, .. } = common.shared.load()?;
    let readings = match common.shared.measure.is_empty() {
        true => Reading::all(&model, &setting),
        false => Reading::named(&model, &setting, &common.shared.measures(&model, &["R"])?),
    };
    let times = ranges::times(&model, &at.join(","), &setting.limits, POINTS, usize::MAX)?.to_vec();
    let (precision, numbers) =
        if *exact { (Precision::Exact, Numbers::Fractions) } else { (Precision::Decimal, Numbers::Decimals) };
    let solved = Transient::new(&model, &setting, &readings, &times, precision)?;
    let columns = [Expr::name("t")].into_iter().chain(readings.iter().map(Reading::label)).collect_vec();
    let row = |time: usize| Row {
        point: vec![Value::Exact(times[time].clone())],
        values: (0..readings.len()).map(|reading| solved.value(reading, time)).collect(),
    };
    let rows = (0..times.len()).into_par_iter().map(row);
    match common.format() {
        Some(format) => {
            let table = Table { columns: &columns, rows: &rows.collect::<Vec<_>>(), numbers };
            common.write(format, &model, table, &[("error", solved.error())])?;
        }
        None => {
            let add = |mut text: String, row: Row| {
                push_csv_row(&mut text, &row, numbers);
                text
            };
            common.write_csv(&columns, rows.fold(String::new, add).collect())?;
        }
    }
    if !exact {
        diagnostics::note(&format!(
            "The estimated error of the probabilities is at most {:.0e}. Each value has the digits that its own estimate leaves.",
            solved.error()
        ));
    }
    Ok(Status::Success)
}

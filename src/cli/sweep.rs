//! `sweep` and `transient`: tables of measures against parameters, or against time.

use super::Status;
use super::printing::{self, Typesetting};
use super::shared::{Choice, Shared};
use super::{diagnostics, output};
use crate::{Csv, Result, Table, TransientOptions};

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
}

#[derive(clap::Args)]
struct Common {
    #[command(flatten)]
    shared: Shared,
    #[command(flatten)]
    choice: Choice,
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
    fn format(&self) -> Option<printing::Format> {
        match self.format {
            None => Some(printing::Format::implied(&self.shared))
                .filter(|implied| *implied != printing::Format::Text),
            Some(Format::Csv) => None,
            Some(Format::Json) => Some(printing::Format::Json),
            Some(Format::Text) => Some(printing::Format::Text),
            Some(Format::Latex) => Some(printing::Format::Latex),
            Some(Format::Html) => Some(printing::Format::Html),
        }
    }

    fn write(&self, table: &Table, format: printing::Format) -> Result<Status> {
        match format {
            printing::Format::Json => self.shared.write_json(table),
            _ => self.typesetting.write(&self.shared, &table.document(), format),
        }
        .inspect(|_| diagnostics::notes(&table.notes()))
    }

    fn write_csv(&self, csv: &Csv) -> Result<Status> {
        output::write_parts(self.shared.output.as_deref(), &csv.parts)?;
        diagnostics::notes(&csv.notes);
        Ok(Status::Success)
    }
}

pub fn sweep(SweepArgs { common, vary }: &SweepArgs) -> Result<Status> {
    let model = common.choice.load(&common.shared)?;
    match common.format() {
        Some(format) => common.write(&model.sweep(vary)?, format),
        None => common.write_csv(&model.sweep_csv(vary)?),
    }
}

pub fn transient(TransientArgs { common, at }: &TransientArgs) -> Result<Status> {
    let (model, options) =
        (common.choice.load(&common.shared)?, TransientOptions::default().exact(common.choice.exact));
    match common.format() {
        Some(format) => common.write(&model.transient(&at.join(","), &options)?, format),
        None => common.write_csv(&model.transient_csv(&at.join(","), &options)?),
    }
}

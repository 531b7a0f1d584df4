//! `eval`: each measure at the given values.

use itertools::Itertools;

use super::Status;
use super::input::{Loaded, Shared};
use super::output::{Format, Typesetting};
use crate::analysis::evaluate;
use crate::error::Result;
use crate::render::{Document, values};
use crate::syntax::Expr;

/// Give each measure's value, exact and in decimals
#[derive(clap::Args)]
#[command(after_help = "Example:\n  regenpoint eval model.rgp --set a=1/20 --measure MTSF")]
pub struct Args {
    #[command(flatten)]
    shared: Shared,
    /// [default: text, or what the extension of -o implies]
    #[arg(long)]
    format: Option<Format>,
    #[command(flatten)]
    typesetting: Typesetting,
}

pub fn run(args: &Args) -> Result<Status> {
    let Loaded { model, setting, .. } = args.shared.load()?;
    let names = args.shared.measures(&model, &[])?;
    let results = evaluate(&model, &setting, &names.iter().map(Expr::name).collect_vec())?;
    match args.shared.format(args.format) {
        Format::Json => args.shared.write_json(&values::json(&model, &names, &results))?,
        format => {
            let mut document = Document::default();
            values::add_table(&mut document, &model, &names, &results);
            args.shared.write(args.typesetting.render(&document, &model, format))?;
        }
    }
    Ok(Status::Success)
}

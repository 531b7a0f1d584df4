//! `eval`: each measure at the given values.

use itertools::Itertools;

use super::Status;
use super::input::{Loaded, Shared};
use super::output::Printing;
use crate::error::Result;
use crate::present::values;
use crate::render::Document;
use crate::solve::evaluate;
use crate::syntax::Expr;

/// Give each measure's value, exact and in decimals
#[derive(clap::Args)]
#[command(after_help = "Example:\n  regenpoint eval model.rgp --set a=1/20 --measure MTSF")]
pub struct Args {
    #[command(flatten)]
    shared: Shared,
    #[command(flatten)]
    printing: Printing,
}

pub fn run(args: &Args) -> Result<Status> {
    let Loaded { model, setting, .. } = args.shared.load()?;
    let names = args.shared.measures(&model, &[])?;
    let results = evaluate(&model, &setting, &names.iter().map(Expr::name).collect_vec())?;
    let document = || {
        let mut document = Document::default();
        values::add_table(&mut document, &model, &names, &results);
        document
    };
    args.printing.write(&args.shared, &model, || values::json(&model, &names, &results), document)?;
    Ok(Status::Success)
}

//! `export` and `import`: exchange with PRISM, Storm and SymPy; and `expand`.

use std::path::PathBuf;

use clap::ValueEnum;

use super::shared::{Shared, set_states};
use super::{Status, diagnostics, input, output};
use crate::{Error, ExportFormat, Limits, Result};

/// Write the model for PRISM or Storm, or its closed forms for SymPy
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  regenpoint export model.rgp --to prism --case erlang -o model.prism\n  regenpoint export model.rgp --to sympy -o forms.py"
)]
pub struct ExportArgs {
    #[command(flatten)]
    shared: Shared,
    /// [default: what the extension of -o implies]
    #[arg(long, alias = "format", value_name = "FORMAT")]
    to: Option<Target>,
    /// Give every parameter its value, so that none stays a symbol
    #[arg(long)]
    values: bool,
}

#[derive(ValueEnum, Clone, Copy)]
enum Target {
    /// The PRISM language, which Storm reads too
    #[value(aliases = ["pm", "sm"])]
    Prism,
    /// Storm's explicit format
    Drn,
    /// A Python script
    #[value(alias = "py")]
    Sympy,
}

/// Read a DTMC or a CTMC in Storm's DRN format, and write it as a model
#[derive(clap::Args)]
#[command(after_help = "Example:\n  regenpoint import chain.drn --down failed -o model.rgp")]
pub struct ImportArgs {
    /// The DRN file, which may be packed by gzip, or - for standard input
    file: PathBuf,
    /// The label of the down states, or '!LABEL' for those without it
    #[arg(long, value_name = "LABEL", default_value = "down")]
    down: String,
    /// Write the result to a file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// States [default: 3000000]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    max_states: Option<usize>,
    /// Arcs
    #[arg(long, value_name = "N", help_heading = "Limits", default_value_t = Limits::default().arcs)]
    max_arcs: usize,
}

/// List the states and arcs that a model's rules give
#[derive(clap::Args)]
#[command(after_help = "Example:\n  regenpoint expand model.rgp --set n=4 -o listed.rgp")]
pub struct ExpandArgs {
    #[command(flatten)]
    shared: Shared,
}

pub fn expand(ExpandArgs { shared }: &ExpandArgs) -> Result<Status> {
    let expanded = shared.load()?.expand()?;
    diagnostics::notes(&expanded.notes);
    shared.write(expanded.text)
}

pub fn export(args: &ExportArgs) -> Result<Status> {
    let target = args.to.or_else(|| Target::from_str(&args.shared.extension()?, true).ok());
    let target = target
        .ok_or_else(|| Error::new("no format was chosen").hint("add --to prism, --to drn or --to sympy"))?;
    let format = match target {
        Target::Prism => ExportFormat::Prism,
        Target::Drn => ExportFormat::Drn,
        Target::Sympy => ExportFormat::Sympy,
    };
    let model = args.shared.load()?;
    let exported = if args.values { model.export_values(format)? } else { model.export(format)? };
    diagnostics::notes(&exported.notes);
    args.shared.write(exported.text)
}

pub fn import(args: &ImportArgs) -> Result<Status> {
    output::check_target(args.output.as_deref(), &args.file)?;
    let ((name, bytes), mut limits) = (input::read(&args.file)?, Limits::default());
    set_states(&mut limits, args.max_states);
    limits.arcs = args.max_arcs;
    let imported = crate::import(&name, &bytes, &args.down, limits)?;
    diagnostics::notes(&imported.notes);
    output::write(args.output.as_deref(), imported.text.as_bytes()).map(|()| Status::Success)
}

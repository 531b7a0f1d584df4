//! `simulate`: estimates from random histories, beside the solved values.

use super::Status;
use super::printing::Printing;
use super::shared::Shared;
use crate::{Result, SimulateOptions};

/// Estimate each measure by running the diagram, as an independent check
#[derive(clap::Args)]
#[command(after_help = "Example:\n  regenpoint simulate model.rgp --case erlang --seed 1")]
pub struct Args {
    #[command(flatten)]
    shared: Shared,
    /// The same seed gives the same estimates
    #[arg(long, default_value_t = SimulateOptions::default().seed)]
    seed: u64,
    /// Roughly how many arcs are taken; a hundred times as many give one more digit
    #[arg(long, value_name = "N", default_value_t = SimulateOptions::default().events, value_parser = clap::value_parser!(u64).range(SimulateOptions::EVENTS))]
    events: u64,
    /// Do not also solve the model
    #[arg(long)]
    no_solve: bool,
    /// Let clocks keep their ages in a model that says `restart always`
    #[arg(long)]
    without_restart: bool,
    #[command(flatten)]
    printing: Printing,
}

pub fn run(args: &Args) -> Result<Status> {
    let options = SimulateOptions::default()
        .seed(args.seed)
        .events(args.events)
        .solve(!args.no_solve)
        .without_restart(args.without_restart);
    let simulation = args.shared.load()?.simulate(&options)?;
    args.printing.write(&args.shared, &simulation, &simulation.document)
}

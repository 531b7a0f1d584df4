//! `examples`: the models that are built in.

use std::path::PathBuf;

use super::{Status, output};
use crate::{Error, Example, Result};

/// List the built-in papers and examples, or write one out as a starting point
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  regenpoint examples\n  regenpoint examples cold-standby -o model.rgp")]
pub struct Args {
    /// The model to write out
    name: Option<String>,
    /// Write to a new file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<Status> {
    let text = match &args.name {
        Some(name) => Example::find(name)?.text.to_owned(),
        None => Example::listing() + "\nTo start from one: regenpoint examples NAME -o model.rgp\n",
    };
    // The file may be a model that began as this example, with a day's work in it.
    if let Some(path) = args.output.as_ref().filter(|path| output::would_replace(path)) {
        return Err(Error::new(format!("{} already exists", path.display()))
            .hint("give -o another name, or remove the file"));
    }
    output::write(args.output.as_deref(), text.as_bytes()).map(|()| Status::Success)
}

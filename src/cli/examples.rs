//! `examples`: the models that are built in.

use std::path::PathBuf;

use itertools::Itertools;

use super::{Status, output};
use crate::error::{Error, Result};
use crate::model::did_you_mean;
use crate::render::{self, Block, Document, Inline};
use crate::syntax::{Statement, parse_statements};

/// Each model's folder, name and text.
const BUILT_IN: &[(&str, &str, &str)] = include!(concat!(env!("OUT_DIR"), "/built_in.rs"));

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
    let text = args.name.as_deref().map_or_else(|| Ok(listing()), |name| find(name).map(str::to_owned))?;
    // The file may be a model that began as this example, with a day's work in it.
    if let Some(path) = args.output.as_ref().filter(|path| output::would_replace(path)) {
        return Err(Error::new(format!("{} already exists", path.display()))
            .hint("give -o another name, or remove the file"));
    }
    output::write(args.output.as_deref(), text.as_bytes()).map(|()| Status::Success)
}

fn find(name: &str) -> Result<&'static str> {
    let name = name.rsplit(['/', '\\']).next().unwrap_or(name).trim_end_matches(".rgp");
    let found = BUILT_IN.iter().find(|(_, known, _)| known.eq_ignore_ascii_case(name));
    found.map(|(.., text)| *text).ok_or_else(|| {
        let names = || BUILT_IN.iter().map(|(_, name, _)| *name);
        let otherwise = match names().find(|known| known.contains(name)) {
            Some(longer) => format!("did you mean `{longer}`?"),
            None => "`regenpoint examples` lists them".to_owned(),
        };
        Error::new(format!("there is no built-in model `{name}`")).hint(did_you_mean(
            name,
            names(),
            otherwise,
        ))
    })
}

fn listing() -> String {
    let title = |text: &str| {
        let mut statements = parse_statements(text).statements.into_iter();
        statements.find_map(|(line, _)| if let Statement::Title(title) = line { Some(title) } else { None })
    };
    let mut blocks = Vec::new();
    for (folder, models) in &BUILT_IN.iter().chunk_by(|(folder, ..)| *folder) {
        let row = |(_, name, text): &(_, &str, &str)| {
            vec![vec![Inline::text(*name)], title(text).into_iter().map(Inline::Text).collect()]
        };
        blocks.push(Block::Heading(1, vec![Inline::text(folder)]));
        blocks.push(Block::Table { header: Vec::new(), rows: models.map(row).collect() });
    }
    blocks.push(Block::Paragraph(vec![Inline::text(
        "To start from one: regenpoint examples NAME -o model.rgp",
    )]));
    render::text(&Document { title: None, blocks })
}

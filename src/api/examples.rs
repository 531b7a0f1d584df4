//! The models that are built in.

use itertools::Itertools;

use super::model::Model;
use super::ranges::as_argument;
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::render::{self, Block, Document, Inline};
use crate::syntax::{Statement, did_you_mean, parse_statements};

/// Each model's folder, name and text.
const BUILT_IN: &[(&str, &str, &str)] = include!(concat!(env!("OUT_DIR"), "/built_in.rs"));

/// A built-in model to start from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Example {
    /// `papers` for a published model with its claims, or `examples`.
    pub group: &'static str,
    pub name: &'static str,
    /// Its `.rgp` file.
    pub text: &'static str,
}

impl Example {
    pub fn all() -> impl Iterator<Item = Example> + Clone {
        BUILT_IN.iter().map(|&(group, name, text)| Example { group, name, text })
    }

    /// ```
    /// let model = regenpoint::Example::find("cold-standby")?.model()?;
    /// assert!(model.title().unwrap().contains("cold standby"));
    /// # Ok::<(), regenpoint::Error>(())
    /// ```
    pub fn find(name: &str) -> Result<Example> {
        let name = name.rsplit(['/', '\\']).next().unwrap_or(name).trim_end_matches(".rgp");
        Example::all().find(|known| known.name.eq_ignore_ascii_case(name)).ok_or_else(|| {
            let names = || Example::all().map(|known| known.name);
            let otherwise = match names().find(|known| known.contains(name)) {
                Some(longer) => format!("did you mean `{longer}`?"),
                None => "`regenpoint examples` lists them".to_owned(),
            };
            let hint = did_you_mean(name, names(), otherwise);
            as_argument(Error::new(format!("there is no built-in model `{name}`")).hint(hint))
        })
    }

    pub fn model(&self) -> Result<Model> {
        Model::read(&format!("{}.rgp", self.name), self.text.as_bytes(), Limits::default())
    }

    pub fn title(&self) -> Option<String> {
        let mut statements = parse_statements(self.text).statements.into_iter();
        statements.find_map(|(line, _)| if let Statement::Title(title) = line { Some(title) } else { None })
    }

    /// All their names and titles, as plain text.
    pub fn listing() -> String {
        let row = |example: Example| {
            vec![vec![Inline::text(example.name)], example.title().into_iter().map(Inline::Text).collect()]
        };
        let mut blocks = Vec::new();
        for (group, examples) in &Example::all().chunk_by(|example| example.group) {
            blocks.push(Block::Heading(1, vec![Inline::text(group)]));
            blocks.push(Block::Table { header: Vec::new(), rows: examples.map(row).collect() });
        }
        render::text(&Document { title: None, blocks })
    }
}

//! What Word keeps in its styles: headings, scripts, and the lists that number equations.

use roxmltree::Node;
use rustc_hash::FxHashMap;

use super::archive::{self, Element};
use crate::error::Result;
use crate::manuscript::typed::Level;

#[derive(Default)]
pub struct Styles {
    headings: FxHashMap<String, usize>,
    alignments: FxHashMap<String, String>,
    /// The list that a style puts its paragraphs in.
    listed: FxHashMap<String, String>,
    /// For each list that prints a bracketed number: its form, such as `(%1)`, and its next number.
    lists: FxHashMap<String, (String, usize)>,
}

impl Styles {
    pub fn read(bytes: &[u8]) -> Result<Styles> {
        let mut styles = Styles::default();
        if let Some(xml) = archive::part(bytes, |name| name == "word/styles.xml")? {
            for style in archive::parse(&xml)?.root_element().children() {
                let Some(id) = style.get("styleId").map(str::to_owned) else { continue };
                let name = style.value(&["name"]).unwrap_or("").to_lowercase();
                styles
                    .headings
                    .extend(outline_level(style).or(named_level(&name)).map(|level| (id.clone(), level)));
                styles
                    .alignments
                    .extend(style.value(&["rPr", "vertAlign"]).map(|to| (id.clone(), to.to_owned())));
                styles
                    .listed
                    .extend(style.value(&["pPr", "numPr", "numId"]).map(|list| (id, list.to_owned())));
            }
        }
        if let Some(xml) = archive::part(bytes, |name| name == "word/numbering.xml")? {
            let document = archive::parse(&xml)?;
            let form = |list: Node| {
                let form = list
                    .value(&["lvl", "lvlText"])
                    .filter(|form| form.starts_with('(') && form.len() < 20)?;
                let start = list.value(&["lvl", "start"]).and_then(|start| start.parse().ok()).unwrap_or(1);
                let is_decimal = list.value(&["lvl", "numFmt"]) == Some("decimal");
                is_decimal.then_some((list.get("abstractNumId")?.to_owned(), (form.to_owned(), start)))
            };
            let forms: FxHashMap<_, _> = document.root_element().children().filter_map(form).collect();
            let list = |list: Node| {
                Some((list.get("numId")?.to_owned(), forms.get(list.value(&["abstractNumId"])?)?.clone()))
            };
            styles.lists = document.root_element().children().filter_map(list).collect();
        }
        Ok(styles)
    }

    pub fn heading(&self, paragraph: Node) -> Option<usize> {
        let style = paragraph.value(&["pPr", "pStyle"]).unwrap_or("");
        outline_level(paragraph).or(self.headings.get(style).copied()).or(named_level(&style.to_lowercase()))
    }

    pub fn level(&self, run: Node) -> Level {
        let styled = || self.alignments.get(run.value(&["rPr", "rStyle"])?).map(String::as_str);
        match run.value(&["rPr", "vertAlign"]).or_else(styled) {
            Some("subscript") => Level::Sub,
            Some("superscript") => Level::Super,
            _ => Level::Base,
        }
    }

    /// The `(3)` that a list puts beside this paragraph.
    pub fn list_number(&mut self, paragraph: Node) -> Option<String> {
        let styled = || self.listed.get(paragraph.value(&["pPr", "pStyle"])?).map(String::as_str);
        let (form, next) =
            self.lists.get_mut(paragraph.value(&["pPr", "numPr", "numId"]).or_else(styled)?)?;
        let number = form.replace("%1", &next.to_string());
        *next = next.saturating_add(1);
        Some(number)
    }
}

/// Word counts from 0, and its level 9 is body text.
fn outline_level(node: Node) -> Option<usize> {
    node.value(&["pPr", "outlineLvl"])?.parse().ok().filter(|level| *level < 9).map(|level: usize| level + 1)
}

fn named_level(style: &str) -> Option<usize> {
    if style == "title" { Some(1) } else { style.strip_prefix("heading")?.trim().parse().ok() }
}

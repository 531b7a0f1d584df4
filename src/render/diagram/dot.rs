//! Writes the diagram for Graphviz.

use itertools::Itertools;

use super::Diagram;
use super::caption::Caption;
use crate::render::escape_xml;
use crate::render::label::Level;
use crate::render::runs::Run;

/// Inches to a step of the grid.
const STEP: f64 = 1.8;
const DOWN: &str = "shape=box, style=filled, fillcolor=gray90";

impl Diagram<'_> {
    pub fn dot(&self) -> String {
        let name = |state: usize| format!("\"{}\"", self.model.states[state].name);
        let mut key = "ellipse: up state; shaded box: down state".to_owned();
        key += if self.marks_entries() { "; dashed arrow: non-regenerative entry" } else { "" };
        let title = self.model.title.iter().map(|title| text(title) + "<BR/>").join("");
        let mut lines = vec![
            format!("graph [rankdir=LR, label=<{title}{key}>];"),
            "\"the start\" [shape=none, label=\"\", width=0];".to_owned(),
        ];
        for (id, (state, caption)) in self.model.states.iter().zip(&self.states).enumerate() {
            let pin = state
                .pin
                .map(|(x, y)| format!(", pos=\"{:.2},{:.2}!\"", STEP * x, 0.0 - STEP * y))
                .unwrap_or_default();
            lines.push(format!(
                "{} [{}, label=<{}>{pin}];",
                name(id),
                if state.up { "shape=ellipse" } else { DOWN },
                label(caption)
            ));
        }
        lines.push(format!("\"the start\" -> {};", name(self.model.start)));
        for arrow in &self.arrows {
            let dashes = if arrow.is_regenerative { "" } else { ", style=dashed" };
            lines.push(format!(
                "{} -> {} [label=<{}>{dashes}];",
                name(arrow.from),
                name(arrow.to),
                label(&arrow.caption)
            ));
        }
        format!("digraph model {{\n  {}\n}}\n", lines.join("\n  "))
    }
}

/// Graphviz reads `\N` and the like even in an HTML label.
fn text(text: &str) -> String {
    escape_xml(text).replace('\\', "\\\\").replace(']', "&#93;")
}

fn label(caption: &Caption) -> String {
    let run = |run: &Run| {
        let text = if run.is_italic { format!("<I>{}</I>", text(&run.text)) } else { text(&run.text) };
        match run.level {
            Level::Base => text,
            Level::Sub => format!("<SUB>{text}</SUB>"),
            Level::Sup => format!("<SUP>{text}</SUP>"),
        }
    };
    caption
        .lines
        .iter()
        .map(|line| line.runs.iter().filter(|run| !run.text.is_empty()).map(run).join(""))
        .join("<BR/>")
}

//! Markdown and plain text, as people and recognisers write them.

mod formulas;
mod inline;

use std::sync::Arc;

use super::flow::Flow;
use super::table::Source;
use super::typed::Level;
use super::{Block, Place, tex};
use formulas::Formula;

struct Reader<'a> {
    tex: tex::Reader<'a>,
    formulas: std::vec::IntoIter<Formula<'a>>,
    place: Place,
    level: Level,
    flow: &'a mut Flow,
}

pub fn read(file: &Arc<str>, text: &str, flow: &mut Flow) {
    let (skeleton, formulas) = formulas::set_aside(text);
    let (tex, place) = (tex::Reader::new(file, &|_| None), Place { file: file.clone(), line: 1 });
    let mut reader = Reader { tex, formulas: formulas.into_iter(), place, level: Level::Base, flow };
    let lower = skeleton.to_ascii_lowercase();
    let mut done = 0;
    while let Some(start) = lower[done..].find("<table").map(|at| done + at) {
        let Some(end) = lower[start..].find("</table>").map(|at| start + at) else { break };
        reader.lines(&skeleton[done..start]);
        reader.html_table(&skeleton[start..end], &lower[start..end]);
        done = end;
    }
    reader.lines(&skeleton[done..]);
}

fn is_rule(line: &str) -> bool {
    line.contains(['-', '=']) && line.len() > 2 && line.chars().all(|c| "-=|:+ \t".contains(c))
}

/// The number in an attribute such as `colspan="2"`, less one.
fn extra(tag: &str, attribute: &str) -> usize {
    let value =
        tag.split_once(attribute).map_or("", |(_, rest)| rest.trim_start_matches(['=', '"', '\'', ' ']));
    let digits = value.split(|c: char| !c.is_ascii_digit()).next();
    digits.and_then(|digits| digits.parse::<usize>().ok()).map_or(0, |span| span.saturating_sub(1))
}

impl Reader<'_> {
    fn lines(&mut self, text: &str) {
        let lines: Vec<&str> = text.split('\n').collect();
        let mut at = 0;
        while let Some(line) = lines.get(at) {
            self.place.line += usize::from(at > 0);
            let (bare, place) = (line.trim(), self.place.clone());
            let next = lines.get(at + 1).map_or("", |next| next.trim());
            let is_row = |line: &&&str| line.contains('|') || (line.starts_with('+') && is_rule(line));
            let title = bare.trim_start_matches('#');
            self.level = Level::Base;
            if bare.contains('|')
                && ((is_rule(next) && next.contains(['|', '+']))
                    || (bare.starts_with('|') && next.starts_with('|')))
            {
                let length = lines[at..].iter().take_while(is_row).count();
                self.pipe_table(&lines[at..at + length]);
                at += length - 1;
            } else if bare.is_empty() || is_rule(bare) {
                self.flow.end_paragraph();
            } else if (title.len() < bare.len() && title.starts_with(' ')) || next.starts_with("===") {
                let content = self.part(title.trim_end_matches('#'));
                self.flow.heading(content, (bare.len() - title.len()).max(1), &place);
            } else {
                // A line that goes on with a formula may begin with a minus sign.
                let item = bare
                    .strip_prefix("- ")
                    .or(bare.strip_prefix("* "))
                    .filter(|_| !self.continues(&lines[..at]));
                item.inspect(|_| self.flow.end_paragraph());
                self.inline(item.unwrap_or(bare).trim_start_matches("> "));
                self.flow.character('\n', Level::Base, &self.place);
            }
            at += 1;
        }
    }

    /// Whether the line before is a formula typed as text.
    fn continues(&self, before: &[&str]) -> bool {
        before.last().is_some_and(|line| line.contains('=') && !line.trim_start().starts_with(['-', '*']))
    }

    fn part(&mut self, text: &str) -> Vec<Block> {
        let outer = self.flow.begin_part();
        self.inline(text);
        self.level = Level::Base;
        self.flow.end_part(outer)
    }

    fn pipe_table(&mut self, lines: &[&str]) {
        let (place, mut cells) = (self.place.clone(), Vec::new());
        for (index, line) in lines.iter().enumerate() {
            self.place.line += usize::from(index > 0);
            let line = line.trim().replace("\\|", "∣");
            let line = line.strip_prefix('|').unwrap_or(&line);
            if !is_rule(line) {
                let row = line.strip_suffix('|').unwrap_or(line).split('|');
                cells
                    .push(row.map(|cell| Source { content: self.part(cell), ..Source::default() }).collect());
            }
        }
        self.flow.table(&[], cells, &place);
    }

    fn html_table(&mut self, text: &str, lower: &str) {
        let (place, mut caption) = (self.place.clone(), Vec::new());
        let mut cells: Vec<Vec<Source>> = Vec::new();
        let name = |at: usize| lower[at + 1..].split(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or("");
        let starts = lower.match_indices('<').map(|(at, _)| at);
        let starts: Vec<usize> =
            starts.filter(|at| ["table", "tr", "td", "th", "caption"].contains(&name(*at))).collect();
        for (start, end) in starts.iter().zip(starts.iter().skip(1).chain([&text.len()])) {
            let tag = lower[*start..*end].split('>').next().unwrap_or("");
            let content = self.part(&text[*start..*end]);
            match (name(*start), cells.last_mut()) {
                ("tr", _) => cells.push(Vec::new()),
                ("td" | "th", Some(row)) => {
                    let (wider, taller) = (extra(tag, "colspan"), extra(tag, "rowspan"));
                    row.push(Source { content, wider, taller, displaces: true, continues: false });
                }
                _ => caption.extend(content),
            }
        }
        self.flow.table(&caption, cells, &place);
    }
}

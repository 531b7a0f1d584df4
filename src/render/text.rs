//! Writes a document as plain text, with formulas in the syntax of the model language.

use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

use super::display::Numbers;
use super::{Block, Document, Inline, breaking};
use crate::syntax::Expr;

const WIDTH: usize = 100;
const NO_BREAK: &str = "\u{a0}";

pub fn text(document: &Document) -> String {
    let title = document.title.iter().map(|title| underlined(title, "="));
    let numbers = Numbers::default();
    title
        .chain(document.blocks.iter().map(|part| block(part, &numbers)))
        .filter(|block| !block.is_empty())
        .join("\n")
}

fn block(block: &Block, numbers: &Numbers) -> String {
    match block {
        Block::Judged(all) => self::block(&super::Judged::table(all), numbers),
        Block::Heading(1, words) => underlined(&inlines(words), "-"),
        Block::Heading(_, words) => inlines(words) + "\n",
        Block::Paragraph(words) => {
            let cited = |part: &Inline| match part {
                Inline::Reference(display) => {
                    Inline::Text(numbers.cite(*display, |number| format!("({number})"), "–"))
                }
                other => other.clone(),
            };
            wrapped(&words.iter().map(cited).collect_vec(), "", "")
        }
        Block::Numbered(display, chains) => chains
            .iter()
            .zip(numbers.give(*display, chains.len()))
            .map(|(chain, number)| numbered(chain, number))
            .collect(),
        Block::Equations(chains) => chains.iter().map(|chain| equation(chain, WIDTH)).collect(),
        Block::Table { header, rows } => table(header, rows),
        Block::List(items) => items.iter().map(|item| wrapped(item, "  - ", "    ")).collect(),
        Block::Caption(words) => wrapped(words, "Table: ", ""),
        Block::Figure { caption, .. } => wrapped(caption, "Figure: ", ""),
    }
}

fn underlined(heading: &str, rule: &str) -> String {
    format!("{heading}\n{}\n", rule.repeat(heading.width().min(WIDTH)))
}

fn inlines(inlines: &[Inline]) -> String {
    let inline = |inline: &Inline| match inline {
        Inline::Text(words) | Inline::Strong(words) | Inline::Label(words) => words.clone(),
        Inline::Code(code) => format!("`{code}`"),
        Inline::Math(expr) => formula(expr),
        Inline::Reference(_) => "the above".to_owned(),
    };
    inlines.iter().map(inline).collect()
}

/// Plain syntax, with `[[x]]` for `mark(x)`. Those are brackets too, so the formula still reads back.
fn formula(expr: &Expr) -> String {
    let plain = expr.to_string();
    if !plain.contains("mark(") {
        return plain;
    }
    let (mut shown, mut is_mark) = (String::new(), Vec::new());
    for c in plain.chars() {
        let before = shown
            .strip_suffix("mark")
            .filter(|before| !before.ends_with(|c: char| c.is_alphanumeric() || c == '_'));
        match (c, before.map(str::len)) {
            ('(', Some(length)) => {
                is_mark.push(true);
                shown.replace_range(length.., "[[");
            }
            ('(', None) => {
                is_mark.push(false);
                shown.push(c);
            }
            (')', _) if is_mark.pop() == Some(true) => shown.push_str("]]"),
            _ => shown.push(c),
        }
    }
    shown
}

fn wrapped(parts: &[Inline], first: &str, later: &str) -> String {
    let joined = |part: &Inline| match (part, inlines(std::slice::from_ref(part))) {
        (Inline::Code(_) | Inline::Math(_), short) if short.width() <= WIDTH / 2 => {
            short.replace(' ', NO_BREAK)
        }
        (_, words) => words,
    };
    let words: String = parts.iter().map(joined).collect();
    let (mut text, mut used) = (first.to_owned(), first.len());
    for (index, word) in words.split(' ').enumerate() {
        if index > 0 && used + 1 + word.width() > WIDTH {
            text.extend(["\n", later]);
            used = later.len();
        } else if index > 0 {
            text.push(' ');
            used += 1;
        }
        text.push_str(word);
        used += word.width();
    }
    text.replace(NO_BREAK, " ") + "\n"
}

fn numbered(chain: &[Expr], number: usize) -> String {
    let (lines, label) = (equation(chain, WIDTH - 7), format!("({number})"));
    let used = lines.lines().last().map_or(0, |line| line.width());
    format!("{}  {label:>room$}\n", lines.trim_end(), room = (WIDTH - 2).saturating_sub(used))
}

fn equation(chain: &[Expr], width: usize) -> String {
    let sides = chain.iter().map(formula).collect_vec();
    let whole = sides.join(" = ");
    let lead =
        sides.first().map(|left| left.width()).filter(|&left| left <= 24 && sides.len() > 1).unwrap_or(1);
    let (mut starts, mut depth) = (vec![(0, 0)], 0usize);
    for (at, window) in whole.as_bytes().windows(3).enumerate() {
        match window {
            [b'(', ..] | [b'[', b'[', _] => depth += 1,
            [b')', ..] | [b']', b']', _] => depth = depth.saturating_sub(1),
            b" = " => starts.push((at, 0)),
            b" + " | b" - " => starts.push((at, 1 + 2 * depth)),
            [b'*', b']' | b'!', _] => {}
            [b'/', b'(', _] => starts.push((at, 1 + 2 * depth)),
            [b'*', b'(' | b'[', _] => starts.push((at, 2 + 2 * depth)),
            [b'*', ..] => starts.push((at, 4 + 2 * depth)),
            _ => {}
        }
    }
    let offset = |piece: usize| starts.get(piece).map_or(whole.len(), |(at, _)| *at);
    let sizes = (0..starts.len()).map(|piece| ((offset(piece + 1) - offset(piece)) as f64, starts[piece].1));
    let lines = breaking::lines(&sizes.collect_vec(), width as f64 - 2.0, lead as f64 + 3.0);
    let line = |pieces: std::ops::Range<usize>| {
        let line = whole[offset(pieces.start)..offset(pieces.end)].trim_start();
        let indent = if pieces.start == 0 {
            2
        } else if line.starts_with('=') {
            lead + 3
        } else {
            lead + 5
        };
        format!("{:indent$}{line}\n", "")
    };
    lines.into_iter().map(line).collect()
}

fn table(header: &[Vec<Inline>], rows: &[Vec<Vec<Inline>>]) -> String {
    // One very long cell should not push every row of the next column off the screen.
    const WIDEST_PADDED: usize = 60;
    let rows =
        std::iter::once(header).filter(|header| !header.is_empty()).chain(rows.iter().map(Vec::as_slice));
    let cells = rows.map(|row| row.iter().map(|cell| inlines(cell)).collect_vec()).collect_vec();
    let columns = cells.iter().map(Vec::len).max().unwrap_or(0);
    let widest = |column: usize| {
        let widths = cells.iter().filter_map(|row| row.get(column)).map(|cell| cell.width());
        widths.filter(|&width| width <= WIDEST_PADDED).max().unwrap_or(0)
    };
    let widths = (0..columns).map(widest).collect_vec();
    let line = |row: &Vec<String>| {
        let padded = row
            .iter()
            .zip(&widths)
            .map(|(cell, width)| format!("  {cell}{}", " ".repeat(width.saturating_sub(cell.width()))));
        padded.collect::<String>().trim_end().to_owned() + "\n"
    };
    cells.iter().map(line).collect()
}

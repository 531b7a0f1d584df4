//! A formula as runs of plain text on three levels, for pictures, which have no typesetter.

use super::escape_xml;
use super::label::Level;
use super::math::{Accent, Glyph, Joint, Math};

#[derive(Clone, Debug)]
pub struct Run {
    pub level: Level,
    pub text: String,
    pub is_italic: bool,
}

pub(super) fn runs(row: &[Math]) -> Vec<Run> {
    let mut runs = Vec::new();
    add_row(row, Level::Base, &mut runs);
    runs
}

fn add_row(row: &[Math], level: Level, runs: &mut Vec<Run>) {
    row.iter().for_each(|item| add(item, level, runs));
}

fn add_text(text: &str, level: Level, is_italic: bool, runs: &mut Vec<Run>) {
    match runs.last_mut() {
        Some(last) if (last.level, last.is_italic) == (level, is_italic) => last.text.push_str(text),
        _ if text.is_empty() => {}
        _ => runs.push(Run { level, text: text.to_owned(), is_italic }),
    }
}

fn add(item: &Math, level: Level, runs: &mut Vec<Run>) {
    let mut upright = |text: &str| add_text(text, level, false, runs);
    match item {
        Math::Letter(letter) => add_text(&letter.to_string(), level, !('Α'..='Ω').contains(letter), runs),
        Math::Word(text) | Math::Function(text) | Math::Digits(text) => upright(text),
        Math::Glyph(glyph) => upright(spell_glyph(*glyph)),
        Math::Joint(joint) => upright(spell_joint(*joint)),
        Math::Open(bracket) => upright(["(", "[", "{"][bracket.shape]),
        Math::Close(bracket) => upright([")", "]", "}"][bracket.shape]),
        Math::Scripts { base, sub, sup } => {
            add(base, level, runs);
            for (script, inner, mark) in [(sub, Level::Sub, "_"), (sup, Level::Sup, "^")] {
                // There is no fourth level.
                let is_nested = level != Level::Base && !script.is_empty();
                add_text(if is_nested && inner == Level::Sup { mark } else { "" }, level, false, runs);
                add_row(script, if is_nested { level } else { inner }, runs);
            }
        }
        Math::Accent(accent, base) => {
            add(base, level, runs);
            let mark = match accent {
                Accent::Tilde => '\u{303}',
                Accent::Bar => '\u{304}',
                Accent::Hat => '\u{302}',
            };
            runs.last_mut().into_iter().for_each(|run| run.text.push(mark));
        }
        Math::Fraction(top, bottom) => {
            add_operand(top, level, runs);
            add_text("/", level, false, runs);
            add_operand(bottom, level, runs);
        }
        Math::Root(row) => {
            upright("√");
            add_operand(row, level, runs);
        }
        Math::Marked(row) => add_row(row, level, runs),
    }
}

fn add_operand(row: &[Math], level: Level, runs: &mut Vec<Run>) {
    let (open, close) = if row.len() > 1 { ("(", ")") } else { ("", "") };
    add_text(open, level, false, runs);
    add_row(row, level, runs);
    add_text(close, level, false, runs);
}

pub(super) fn spell_glyph(glyph: Glyph) -> &'static str {
    match glyph {
        Glyph::Negative => "−",
        Glyph::Star => "∗",
        Glyph::Prime => "′",
        Glyph::Comma => ", ",
        Glyph::Dot => ".",
        Glyph::Ellipsis => "…",
        Glyph::Bullet => "•",
        Glyph::Without => "∖",
        Glyph::Infinity => "∞",
        Glyph::Tends => "→",
        Glyph::GoesOn => "\\",
        Glyph::Integral => "∫",
        Glyph::Differential => " d",
    }
}

pub(super) fn spell_joint(joint: Joint) -> &'static str {
    match joint {
        Joint::Equals => " = ",
        Joint::Plus => " + ",
        Joint::Minus => " − ",
        Joint::Convolution => " © ",
        Joint::CircledDot => " ⊙ ",
        Joint::Stieltjes => " Ⓢ ",
        Joint::Times => " × ",
        Joint::Apart => ", ",
        Joint::Slash => "/",
        Joint::Dot => "·",
        Joint::Thin | Joint::Space => "\u{2009}",
        Joint::Tight | Joint::Digits => "",
    }
}

/// The content of an SVG `<text>` element. Scripts are moved with `dy`, which every viewer knows.
pub(super) fn tspans(runs: &[Run], font_size: f64) -> String {
    let mut height = 0.0;
    let span = |run: &Run| {
        let (wanted, size) = match run.level {
            Level::Base => (0.0, String::new()),
            level => (
                font_size * if level == Level::Sub { 0.2 } else { -0.36 },
                format!(" font-size=\"{:.1}\"", 0.72 * font_size),
            ),
        };
        let shift = if wanted == height { String::new() } else { format!(" dy=\"{:.1}\"", wanted - height) };
        height = wanted;
        let slant = if run.is_italic { " font-style=\"italic\"" } else { "" };
        format!("<tspan{shift}{size}{slant}>{}</tspan>", escape_xml(&run.text))
    };
    runs.iter().map(span).collect()
}

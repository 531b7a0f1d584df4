//! Spells formulas and users' text in LaTeX.

use itertools::Itertools;
use unicode_normalization::UnicodeNormalization;

use super::label::{Level, label_runs, segments};
use super::layout::Layout;
use super::math::{self, Accent, Bracket, Glyph, Joint, Math};
use super::notation::Style;
use crate::syntax::{Expr, GREEK};

/// A formula of at most this many ems is not broken in running text.
pub(super) const SHORT: f64 = 6.0;

/// A formula on one line, without dollar signs.
pub fn latex_formula(expr: &Expr, style: Style) -> String {
    spell(&Layout { style, widest: f64::INFINITY }.row(expr))
}

/// A formula in running text, which TeX may break at any joint.
pub(super) fn inline(row: &[Math]) -> String {
    let mut pieces = math::pieces(row).into_iter().map(|piece| spell(piece.items));
    format!("${}$", pieces.join(if math::width(row) > SHORT { "\\allowbreak " } else { "" }))
}

pub(super) fn spell(row: &[Math]) -> String {
    let mut out = String::new();
    row.iter().for_each(|item| write(item, &mut out));
    out
}

fn write(item: &Math, out: &mut String) {
    let spelt = match item {
        Math::Letter(letter) => greek(*letter).unwrap_or_else(|| letter.to_string()),
        Math::Word(word) if word.is_ascii() => format!("\\mathrm{{{}}}", escape_latex(word)),
        Math::Word(word) => format!("\\text{{{}}}", escape_latex(word)),
        Math::Function(name) if ["exp", "lim", "log"].contains(&name.as_str()) => format!("\\{name}"),
        Math::Function(name) => format!("\\operatorname{{{}}}", escape_latex(name)),
        Math::Digits(digits) => digits.clone(),
        Math::Glyph(glyph) => spell_glyph(*glyph).to_owned(),
        Math::Joint(joint) => spell_joint(*joint).to_owned(),
        Math::Open(bracket) => size(bracket, 'l') + ["(", "[", "\\{"][bracket.shape],
        Math::Close(bracket) => size(bracket, 'r') + [")", "]", "\\}"][bracket.shape],
        Math::Scripts { base, sub, sup } => {
            write(base, out);
            let script = |mark: &str, row: &[Math]| {
                if row.is_empty() { String::new() } else { format!("{mark}{{{}}}", spell(row)) }
            };
            let only_primes = sup.iter().all(|item| matches!(item, Math::Glyph(Glyph::Prime)));
            script("_", sub) + &if only_primes { "'".repeat(sup.len()) } else { script("^", sup) }
        }
        Math::Accent(accent, base) => {
            let command = match (accent, matches!(**base, Math::Word(_))) {
                (Accent::Tilde, false) => "tilde",
                (Accent::Tilde, true) => "widetilde",
                (Accent::Bar, false) => "bar",
                (Accent::Bar, true) => "overline",
                (Accent::Hat, _) => "hat",
            };
            format!("\\{command}{{{}}}", spell(std::slice::from_ref(base)))
        }
        Math::Fraction(top, bottom) => format!("\\frac{{{}}}{{{}}}", spell(top), spell(bottom)),
        Math::Root(row) => format!("\\sqrt{{{}}}", spell(row)),
        Math::Marked(row) => format!("\\boxed{{{}}}", spell(row).trim_start()),
    };
    // A letter must not run into the command before it.
    let after_command = || out.trim_end_matches(|c: char| c.is_ascii_alphabetic()).ends_with('\\');
    if spelt.starts_with(char::is_alphabetic) && out.ends_with(char::is_alphabetic) && after_command() {
        out.push(' ');
    }
    out.push_str(&spelt);
}

fn size(bracket: &Bracket, side: char) -> String {
    match bracket {
        Bracket { tall: true, .. } => format!("\\bigg{side}"),
        Bracket { level: 1.., .. } => format!("\\big{side}"),
        _ => String::new(),
    }
}

fn spell_glyph(glyph: Glyph) -> &'static str {
    match glyph {
        Glyph::Negative => "-",
        Glyph::Star => "*",
        Glyph::Prime => "\\prime",
        Glyph::Comma => ",",
        Glyph::Dot => ".",
        Glyph::Ellipsis => "\\dots",
        Glyph::Bullet => "\\bullet",
        Glyph::Without => "\\setminus",
        Glyph::Infinity => "\\infty",
        Glyph::Tends => " \\to ",
        Glyph::GoesOn => "\\backslash",
        Glyph::Integral => "\\int",
        Glyph::Differential => "\\,\\mathrm{d}",
    }
}

fn spell_joint(joint: Joint) -> &'static str {
    match joint {
        Joint::Equals => " = ",
        Joint::Plus => " + ",
        Joint::Minus => " - ",
        Joint::Convolution => " \\mathbin{\\text{\\copyright}} ",
        Joint::CircledDot => " \\odot ",
        Joint::Stieltjes => " \\mathbin{\\circledS} ",
        Joint::Times => "\\times ",
        Joint::Apart => ", \\qquad ",
        Joint::Slash => " \\big/ ",
        Joint::Dot => " \\cdot ",
        Joint::Thin | Joint::Space => "\\,",
        Joint::Tight => " ",
        Joint::Digits => "",
    }
}

fn greek(letter: char) -> Option<String> {
    GREEK.iter().find(|(_, greek)| *greek == letter).map(|(name, _)| format!("\\{name}"))
}

pub(super) fn words(text: &str) -> String {
    text.split(' ').map(|word| segments(word).into_iter().map(escape_latex).join("\\allowbreak{}")).join(" ")
}

/// A state's label, for text mode.
pub fn latex_label(label: &str) -> String {
    let run = |(level, text): (Level, String)| match level {
        Level::Base => words(&text),
        Level::Sub => format!("\\textsubscript{{{}}}", escape_latex(&text)),
        Level::Sup => format!("\\textsuperscript{{{}}}", escape_latex(&text)),
    };
    label_runs(label).into_iter().map(run).collect()
}

/// Users' text as LaTeX text. A character that pdflatex has no glyph for is shown as its code point.
pub fn escape_latex(text: &str) -> String {
    let mut out = String::new();
    for c in text.nfc() {
        let math = |command: &str| format!("\\ensuremath{{{command}}}");
        let plain = || c.nfkc().collect::<String>().replace('−', "-");
        out += &match c {
            '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{c}"),
            '\\' => "\\textbackslash{}".to_owned(),
            '~' => "\\textasciitilde{}".to_owned(),
            '^' => "\\textasciicircum{}".to_owned(),
            '`' => "\\textasciigrave{}".to_owned(),
            '<' | '>' | '|' => math(&c.to_string()),
            // Braces keep these from being read as part of a `\\` before them, or as a dash.
            '[' | ']' | '*' => format!("{{{c}}}"),
            '-' if out.ends_with('-') => "{}-".to_owned(),
            '⁻' => math("{}^{-}"),
            '₀'..='₎' => format!("\\textsubscript{{{}}}", plain()),
            '¹' | '²' | '³' | '⁰' | '⁴'..='ⁿ' => format!("\\textsuperscript{{{}}}", plain()),
            '\u{A0}' => "~".to_owned(),
            '×' => math("\\times"),
            _ if c.is_whitespace() || c.is_control() => " ".to_owned(),
            'Ħ' | 'ħ' | 'ĸ' | 'Ŀ' | 'ŀ' | 'ŉ' | 'Ŧ' | 'ŧ' => code_point(c),
            ' '..='ž' | '–' | '—' | '‘' | '’' | '“' | '”' | '„' | '…' | '€' | '•' => {
                c.to_string()
            }
            _ => match greek(c).as_deref().or_else(|| symbol(c)) {
                Some(command) => math(command),
                None if plain() != c.to_string() => escape_latex(&plain()),
                None => code_point(c),
            },
        };
    }
    out
}

fn code_point(c: char) -> String {
    format!("\\mbox{{[U+{:04X}]}}", u32::from(c))
}

fn symbol(c: char) -> Option<&'static str> {
    Some(match c {
        '−' => "-",
        '′' => "{}'",
        '→' => "\\to",
        '←' => "\\leftarrow",
        '↔' => "\\leftrightarrow",
        '≤' => "\\le",
        '≥' => "\\ge",
        '≠' => "\\ne",
        '∼' => "\\sim",
        '≈' => "\\approx",
        '∞' => "\\infty",
        '∈' => "\\in",
        '∂' => "\\partial",
        '∑' => "\\sum",
        '∫' => "\\int",
        '√' => "\\surd",
        _ => return None,
    })
}

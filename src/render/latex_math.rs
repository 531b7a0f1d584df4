//! Spells formulas and users' text in LaTeX. It needs only amsmath.

use itertools::Itertools;
use unicode_normalization::UnicodeNormalization;

use super::breaking;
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

/// The lines of `a = b = c` in an `align*` that is `room` ems wide, of which `lead` are left of the `&`.
pub(super) fn aligned(row: &[Math], room: f64, lead: f64) -> Vec<String> {
    // A \qquad, and the sign of a product or a number that goes on.
    const INDENT: f64 = 3.5;
    let (left, right) =
        row.split_at(left_side(row).filter(|&end| math::width(&row[..end]) <= lead).unwrap_or(0));
    let pieces = math::pieces(right);
    let sizes = pieces.iter().map(|piece| (math::width(piece.items), piece.cost)).collect_vec();
    let line = |range: std::ops::Range<usize>| {
        let lead_in = match pieces[range.start].items[0] {
            _ if range.start == 0 => format!("{} &", spell(left)),
            Math::Joint(Joint::Equals) => "&".to_owned(),
            Math::Joint(Joint::Tight | Joint::Thin) => "&\\qquad \\times".to_owned(),
            _ => "&\\qquad".to_owned(),
        };
        let goes_on =
            pieces.get(range.end).is_some_and(|next| matches!(next.items[0], Math::Joint(Joint::Digits)));
        let body: String = pieces[range].iter().map(|piece| spell(piece.items)).collect();
        format!("{lead_in} {}{}", body.trim_start(), if goes_on { "\\backslash" } else { "" })
    };
    breaking::lines(&sizes, room - lead, INDENT).into_iter().map(line).collect()
}

/// Where the first side of a chain ends.
pub(super) fn left_side(row: &[Math]) -> Option<usize> {
    row.iter().position(|item| matches!(item, Math::Joint(Joint::Equals)))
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
        Math::Function(name) if name == "exp" => "\\exp".to_owned(),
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

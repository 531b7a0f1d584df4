//! Unicode mathematics as LaTeX.

use itertools::Itertools;
use unicode_normalization::UnicodeNormalization;

use crate::syntax::GREEK;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    Base,
    Sub,
    Super,
}

#[rustfmt::skip]
const COMMANDS: [(char, &str); 44] = [
    ('×', "times"), ('·', "cdot"), ('⋅', "cdot"), ('∙', "cdot"), ('•', "bullet"), ('÷', "div"), ('±', "pm"),
    ('∞', "infty"), ('∫', "int"), ('∬', "iint"), ('∑', "sum"), ('∏', "prod"), ('∂', "partial"), ('√', "surd"),
    ('→', "to"), ('⟶', "to"), ('⇒', "Rightarrow"), ('⟹', "Rightarrow"), ('≤', "le"), ('⩽', "le"), ('≥', "ge"),
    ('⩾', "ge"), ('≠', "ne"), ('≈', "approx"), ('≅', "cong"), ('≃', "simeq"), ('≡', "equiv"), ('∼', "sim"),
    ('~', "sim"), ('∈', "in"), ('∉', "notin"), ('∀', "forall"), ('∖', "setminus"), ('…', "ldots"), ('⋯', "cdots"),
    ('⊙', "odot"), ('⊕', "oplus"), ('⊗', "otimes"), ('⊛', "circledast"), ('∘', "circ"), ('⋆', "star"),
    ('Ⓢ', "circledS"), ('ⓢ', "circledS"), ('\\', "backslash"),
];

pub const FUNCTIONS: [&str; 13] =
    ["exp", "ln", "log", "lim", "max", "min", "sin", "cos", "tan", "sinh", "cosh", "det", "sup"];

/// Appends LaTeX, with the space that a command needs before a letter.
pub fn append(latex: &mut String, more: &str) {
    if more.starts_with(char::is_alphabetic) && latex.ends_with(|c: char| c.is_ascii_alphabetic()) {
        // No command is longer, and a long word must not be searched again for each letter.
        let mut before = latex.chars().rev().take(40).skip_while(char::is_ascii_alphabetic);
        if before.next() == Some('\\') {
            latex.push(' ');
        }
    }
    latex.push_str(more);
}

/// The plain letter behind a bold, italic or variant one.
pub fn plain(c: char) -> char {
    match c {
        '\u{1D400}'..='\u{1D7FF}'
        | 'ℎ'
        | 'ℓ'
        | 'ⅆ'
        | 'ⅇ'
        | 'µ'
        | 'Ω'
        | 'ϕ'
        | 'ϑ'
        | 'ϵ'
        | 'ϱ'
        | '！'..='～' => c.to_string().nfkc().next().unwrap_or(c),
        '∆' => 'Δ',
        'Ⓒ' | 'ⓒ' => '©',
        _ => c,
    }
}

pub fn append_character(latex: &mut String, c: char) {
    let c = plain(c);
    let greek = GREEK.iter().find(|(_, letter)| *letter == c).map(|(name, _)| name);
    if let Some(name) = greek.or(COMMANDS.iter().find(|(sign, _)| *sign == c).map(|(_, name)| name)) {
        latex.push('\\');
        return latex.push_str(name);
    }
    match c {
        '−' | '–' | '—' | '‐' | '‑' => latex.push('-'),
        '∗' => latex.push('*'),
        '∕' | '⁄' => latex.push('/'),
        '∣' | '│' => latex.push('|'),
        '′' | '’' | '´' | 'ʹ' => latex.push('\''),
        '″' => latex.push_str("''"),
        '‴' => latex.push_str("'''"),
        '{' | '}' | '%' | '$' | '_' => latex.extend(['\\', c]),
        // Word's marks for a function's argument and a product, and joiners.
        '\u{2061}'..='\u{2064}' | '\u{200B}'..='\u{200D}' | '\u{FEFF}' | '〖' | '〗' => {}
        '\u{2001}' | '\u{2003}' | '\t' => latex.push_str("\\quad "),
        _ if c.is_whitespace() => latex.push(' '),
        _ => append(latex, c.encode_utf8(&mut [0; 4])),
    }
}

/// Reads `₀₁` and `²` as scripts.
pub fn append_text(latex: &mut String, text: &str) {
    for (level, run) in &text.chars().chunk_by(|c| small(*c).map(|(_, level)| level)) {
        latex.extend(level.map(|level| if level == Level::Sub { "_{" } else { "^{" }));
        run.for_each(|c| append_character(latex, small(c).map_or(c, |(base, _)| base)));
        latex.extend(level.map(|_| '}'));
    }
}

/// The character that a command such as `\alpha` or `\le` prints.
pub fn of_command(name: &str) -> Option<char> {
    let name = match name {
        "leq" | "geq" | "neq" => &name[..2],
        "rightarrow" => "to",
        "dots" => "ldots",
        "copyright" | "textcopyright" => return Some('©'),
        _ => name.strip_prefix("var").unwrap_or(name),
    };
    let greek = GREEK.iter().find(|(own, _)| *own == name).map(|(_, letter)| *letter);
    greek.or(COMMANDS.iter().find(|(_, own)| *own == name).map(|(sign, _)| *sign))
}

/// `₁` is a `1` below the line.
pub fn small(c: char) -> Option<(char, Level)> {
    let level = match c {
        '₀'..='ₜ' | 'ᵢ'..='ᵪ' | 'ⱼ' => Level::Sub,
        '⁰'..='ⁿ' | '¹' | '²' | '³' | 'ᵃ'..='ᵡ' | 'ʰ'..='ʸ' | 'ˡ'..='ˣ' | 'ᶜ' | 'ᶠ' => {
            Level::Super
        }
        _ => return None,
    };
    c.to_string().nfkc().next().map(|base| (base, level))
}

/// The command for a combining or a spacing accent.
pub fn accent(c: char) -> Option<&'static str> {
    Some(match c {
        '\u{303}' | '~' | '˜' | '∼' => "tilde",
        '\u{304}' | '\u{305}' | '¯' | '‾' | '-' | '\u{33F}' => "bar",
        '\u{302}' | '^' | 'ˆ' => "hat",
        '\u{307}' | '˙' => "dot",
        '\u{308}' => "ddot",
        '\u{20D7}' | '→' => "vec",
        _ => return None,
    })
}

/// What a character looks like in the Symbol font.
pub fn in_symbol_font(c: char) -> char {
    const CAPITALS: &str = "ABXΔEΦΓHIϑKΛMNOΠΘPΣTYςΩΞΨZ";
    const SMALL: &str = "αβχδεφγηιφκλμνoπθρστυϖωξψζ";
    let code = u32::from(c) - if ('\u{F000}'..='\u{F0FF}').contains(&c) { 0xF000 } else { 0 };
    let nth = |letters: &str, first: u32| letters.chars().nth((code - first) as usize);
    let found = match code {
        0x41..=0x5A => nth(CAPITALS, 0x41),
        0x61..=0x7A => nth(SMALL, 0x61),
        0xA2..=0xA5 => nth("′≤/∞", 0xA2),
        0xB0..=0xBC => nth("°±″≥×∝∂•÷≠≡≈…", 0xB0),
        0xC4..=0xC5 => nth("⊗⊕", 0xC4),
        0xD5..=0xD7 => nth("∏√⋅", 0xD5),
        0x22 => Some('∀'),
        0x40 => Some('≅'),
        0xAE => Some('→'),
        0xCE => Some('∈'),
        0xD3 | 0xE3 => Some('©'),
        0xDE => Some('⇒'),
        0xE5 => Some('∑'),
        0xF2 => Some('∫'),
        0x20..=0x7E => char::from_u32(code),
        _ => None,
    };
    found.unwrap_or(c)
}

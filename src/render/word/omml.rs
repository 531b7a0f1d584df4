//! Spells formulas as Word's own equations (OMML).

use crate::render::escape_xml;
use crate::render::math::{Accent, Glyph, Joint, Math};
use crate::render::nesting::{Nested, nested};
use crate::render::runs::{spell_glyph, spell_joint};

const ITALIC: &str = "";
const UPRIGHT: &str = "<m:rPr><m:sty m:val=\"p\"/></m:rPr>";
const TEXT: &str = "<m:rPr><m:nor/></m:rPr>";
/// A sign that takes no operands here. LibreOffice would otherwise mark them as missing.
const LITERAL: &str = "<m:rPr><m:lit/><m:sty m:val=\"p\"/></m:rPr>";
const FONT: &str = "<w:rPr><w:rFonts w:ascii=\"Cambria Math\" w:hAnsi=\"Cambria Math\"/></w:rPr>";

pub fn equation(row: &[Math]) -> String {
    format!("<m:oMath>{}</m:oMath>", spell(row))
}

fn run(text: &str, style: &str) -> String {
    match text {
        "" => String::new(),
        _ => format!("<m:r>{style}{FONT}<m:t xml:space=\"preserve\">{}</m:t></m:r>", escape_xml(text)),
    }
}

fn element(name: &str, content: &str) -> String {
    format!("<m:{name}>{content}</m:{name}>")
}

fn spell(row: &[Math]) -> String {
    let part = |(position, part): (usize, Nested)| match part {
        Nested::Item(Math::Joint(joint)) if position == 0 => run(spell_joint(*joint).trim(), LITERAL),
        Nested::Item(math) => item(math),
        Nested::Fenced { open, inside, close } => {
            let shape = if let Math::Open(bracket) = open { bracket.shape } else { 0 };
            let (left, right) = (['(', '[', '{'][shape], [')', ']', '}'][shape]);
            let fenced = format!(
                "<m:d><m:dPr><m:begChr m:val=\"{left}\"/><m:endChr m:val=\"{right}\"/></m:dPr><m:e>{}</m:e></m:d>",
                spell(inside)
            );
            if let Math::Scripts { sub, sup, .. } = close { scripted(&fenced, sub, sup) } else { fenced }
        }
        Nested::Integral { sign, integrand } => {
            let (low, high) = if let Math::Scripts { sub, sup, .. } = sign {
                (spell(sub), spell(sup))
            } else {
                Default::default()
            };
            format!(
                "<m:nary><m:naryPr><m:chr m:val=\"∫\"/><m:limLoc m:val=\"subSup\"/></m:naryPr>\
                 <m:sub>{low}</m:sub><m:sup>{high}</m:sup><m:e>{}</m:e></m:nary>",
                spell(integrand)
            )
        }
    };
    nested(row).into_iter().enumerate().map(part).collect()
}

fn scripted(base: &str, sub: &[Math], sup: &[Math]) -> String {
    // A prime is raised and small already.
    if !sup.is_empty() && sup.iter().all(|item| matches!(item, Math::Glyph(Glyph::Prime))) {
        return if sub.is_empty() { base.to_owned() } else { scripted(base, sub, &[]) } + &spell(sup);
    }
    let script = |name, row: &[Math]| if row.is_empty() { String::new() } else { element(name, &spell(row)) };
    let name = match (sub, sup) {
        (_, []) => "sSub",
        ([], _) => "sSup",
        _ => "sSubSup",
    };
    element(name, &(element("e", base) + &script("sub", sub) + &script("sup", sup)))
}

fn item(math: &Math) -> String {
    match math {
        Math::Letter(letter) => {
            run(&letter.to_string(), if ('Α'..='Ω').contains(letter) { UPRIGHT } else { ITALIC })
        }
        Math::Function(name) if name.len() > 4 && name.chars().all(|c| c.is_ascii_lowercase()) => {
            run(name, UPRIGHT)
        }
        Math::Word(word) | Math::Function(word) => run(word, TEXT),
        Math::Digits(digits) => run(digits, ITALIC),
        Math::Glyph(Glyph::Negative) => run("−", ITALIC),
        Math::Glyph(Glyph::Differential) => run("\u{2009}d", TEXT),
        Math::Glyph(glyph) => run(spell_glyph(*glyph).trim(), LITERAL),
        Math::Joint(Joint::Apart) => run(",\u{2003}\u{2003}", TEXT),
        Math::Joint(joint @ (Joint::Thin | Joint::Space)) => run(spell_joint(*joint), TEXT),
        // Word does not know these as operators, and so gives them no room.
        Math::Joint(joint @ (Joint::Convolution | Joint::Stieltjes)) => {
            run(&spell_joint(*joint).replace(' ', "\u{2009}"), TEXT)
        }
        Math::Joint(Joint::Dot) => run("⋅", ITALIC),
        Math::Joint(joint) => run(spell_joint(*joint).trim(), ITALIC),
        Math::Open(bracket) => run(["(", "[", "{"][bracket.shape], LITERAL),
        Math::Close(bracket) => run([")", "]", "}"][bracket.shape], LITERAL),
        Math::Scripts { base, sub, .. } if base.is_limit() => {
            element("limLow", &(element("e", &item(base)) + &element("lim", &spell(sub))))
        }
        Math::Scripts { base, sub, sup } => scripted(&item(base), sub, sup),
        Math::Accent(Accent::Bar, base) => {
            format!("<m:bar><m:barPr><m:pos m:val=\"top\"/></m:barPr><m:e>{}</m:e></m:bar>", item(base))
        }
        Math::Accent(accent, base) => {
            let mark = if *accent == Accent::Tilde { '\u{303}' } else { '\u{302}' };
            format!("<m:acc><m:accPr><m:chr m:val=\"{mark}\"/></m:accPr><m:e>{}</m:e></m:acc>", item(base))
        }
        Math::Fraction(top, bottom) => {
            element("f", &(element("num", &spell(top)) + &element("den", &spell(bottom))))
        }
        Math::Root(row) => {
            format!(
                "<m:rad><m:radPr><m:degHide m:val=\"1\"/></m:radPr><m:deg/><m:e>{}</m:e></m:rad>",
                spell(row)
            )
        }
        Math::Marked(row) => element("borderBox", &element("e", &spell(row))),
    }
}

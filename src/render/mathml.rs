//! Spells formulas in MathML Core.

use super::layout::Layout;
use super::math::{Accent, Bracket, Glyph, Joint, Math};
use super::nesting::{Nested, nested};
use super::{Style, escape_xml};
use crate::syntax::Expr;

/// `a = b = c` as one `<math>` element, which Word takes when it is pasted.
pub fn mathml(chain: &[Expr], style: Style) -> String {
    let row = Layout { style, widest: f64::INFINITY }.chain(chain);
    format!("<math xmlns=\"http://www.w3.org/1998/Math/MathML\" display=\"block\">{}</math>", spell(&row))
}

/// Word's converter takes the one element after an integral sign as its integrand.
pub(super) fn spell(row: &[Math]) -> String {
    let part = |part| match part {
        Nested::Item(math) => item(math),
        Nested::Fenced { open, inside, close } => item(open) + &spell(inside) + &item(close),
        Nested::Integral { sign, integrand } => {
            format!("<mrow>{}<mrow>{}</mrow></mrow>", item(sign), spell(integrand))
        }
    };
    nested(row).into_iter().map(part).collect()
}

fn group(row: &[Math]) -> String {
    match row {
        [only] if !matches!(only, Math::Joint(_)) => item(only),
        _ => format!("<mrow>{}</mrow>", spell(row)),
    }
}

fn item(math: &Math) -> String {
    match math {
        Math::Letter(letter @ 'Α'..='Ω') => format!("<mi mathvariant=\"normal\">{letter}</mi>"),
        Math::Letter(letter) => format!("<mi>{letter}</mi>"),
        Math::Word(word) | Math::Function(word) => {
            format!("<mi mathvariant=\"normal\">{}</mi>", escape_xml(word))
        }
        Math::Digits(digits) => format!("<mn>{digits}</mn>"),
        Math::Glyph(glyph) => spell_glyph(*glyph).to_owned(),
        Math::Joint(joint) => spell_joint(*joint).to_owned(),
        Math::Open(bracket) => fence(bracket, ['(', '[', '{']),
        Math::Close(bracket) => fence(bracket, [')', ']', '}']),
        Math::Scripts { base, sub, .. } if base.is_limit() => {
            format!("<munder>{}{}</munder>", item(base), group(sub))
        }
        Math::Scripts { base, sub, sup } => match (item(base), sub.is_empty(), sup.is_empty()) {
            (base, _, true) => format!("<msub>{base}{}</msub>", group(sub)),
            (base, true, _) => format!("<msup>{base}{}</msup>", group(sup)),
            (base, ..) => format!("<msubsup>{base}{}{}</msubsup>", group(sub), group(sup)),
        },
        Math::Accent(accent, base) => {
            let mark = match accent {
                Accent::Tilde => '˜',
                Accent::Bar => '¯',
                Accent::Hat => 'ˆ',
            };
            format!("<mover accent=\"true\">{}<mo stretchy=\"false\">{mark}</mo></mover>", item(base))
        }
        Math::Fraction(top, bottom) => format!("<mfrac>{}{}</mfrac>", group(top), group(bottom)),
        Math::Root(row) => format!("<msqrt>{}</msqrt>", spell(row)),
        Math::Marked(row) => format!("<mrow class=\"marked\">{}</mrow>", spell(row)),
    }
}

/// The size is fixed, because a bracket and its partner may be on different lines.
fn fence(bracket: &Bracket, shapes: [char; 3]) -> String {
    let size = if bracket.tall { "minsize=\"2.2em\" maxsize=\"2.2em\"" } else { "stretchy=\"false\"" };
    format!("<mo {size}>{}</mo>", shapes[bracket.shape])
}

fn spell_glyph(glyph: Glyph) -> &'static str {
    match glyph {
        Glyph::Negative => "<mo form=\"prefix\">−</mo>",
        Glyph::Star => "<mo lspace=\"0\" rspace=\"0\">∗</mo>",
        Glyph::Prime => "<mo lspace=\"0\" rspace=\"0\">′</mo>",
        Glyph::Comma => "<mo rspace=\"0.1em\">,</mo>",
        Glyph::Dot => "<mtext>.</mtext>",
        Glyph::Ellipsis => "<mtext>…</mtext>",
        Glyph::Bullet => "<mtext>•</mtext>",
        Glyph::Without => "<mo lspace=\"0\" rspace=\"0\">∖</mo>",
        Glyph::Infinity => "<mi mathvariant=\"normal\">∞</mi>",
        Glyph::Tends => "<mo>→</mo>",
        Glyph::GoesOn => "",
        Glyph::Integral => "<mo>∫</mo>",
        Glyph::Differential => "<mspace width=\"0.17em\"></mspace><mi mathvariant=\"normal\">d</mi>",
    }
}

fn spell_joint(joint: Joint) -> &'static str {
    match joint {
        Joint::Equals => "<mo form=\"infix\">=</mo>",
        Joint::Plus => "<mo form=\"infix\">+</mo>",
        Joint::Minus => "<mo form=\"infix\">−</mo>",
        Joint::Convolution => "<mo form=\"infix\">©</mo>",
        Joint::CircledDot => "<mo form=\"infix\">⊙</mo>",
        Joint::Stieltjes => "<mo form=\"infix\">Ⓢ</mo>",
        Joint::Times => "<mo form=\"infix\">×</mo>",
        Joint::Apart => "<mo>,</mo>",
        Joint::Slash => "<mo form=\"infix\">/</mo>",
        Joint::Dot => "<mo form=\"infix\">⋅</mo>",
        Joint::Thin | Joint::Space => "<mspace width=\"0.17em\"></mspace>",
        Joint::Tight | Joint::Digits => "",
    }
}

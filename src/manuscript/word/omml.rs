//! Word's equations (OMML) as LaTeX.

use itertools::Itertools;
use roxmltree::Node;

use super::archive::Element;
use super::run_text;
use crate::manuscript::characters::{self, FUNCTIONS, append, append_character};
use crate::manuscript::typed::{UNREADABLE, is_prose};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    Italic,
    Upright,
    Text,
}

/// The content of an element that holds a row of mathematics.
pub fn latex(node: Node) -> String {
    let (mut latex, mut parts) = (String::new(), Vec::new());
    gather(node, &mut parts);
    // Word splits a name over as many runs as it likes.
    for (style, group) in &parts.into_iter().chunk_by(|part| (part.name() == "r").then(|| style(*part))) {
        match style {
            Some(style) => spell(&mut latex, &group.map(run_text).collect::<String>(), style),
            None => group.for_each(|part| append(&mut latex, &structure(part))),
        }
    }
    latex
}

fn gather<'a>(node: Node<'a, 'a>, parts: &mut Vec<Node<'a, 'a>>) {
    for child in node.children().filter(Node::is_element) {
        let name = child.name();
        match name {
            "del" | "moveFrom" => {}
            _ if name.ends_with("Pr") || name.ends_with("Start") || name.ends_with("End") => {}
            "r" if child.child("del").is_some() => {}
            "ins" | "moveTo" | "sdt" | "sdtContent" | "fldSimple" | "hyperlink" | "smartTag" => {
                gather(child, parts)
            }
            // A structure that was deleted may still hold what was kept of it.
            _ if child.value(&[&format!("{name}Pr"), "ctrlPr", "del"]).is_some() => {
                child
                    .children()
                    .filter(|part| !part.name().ends_with("Pr"))
                    .for_each(|part| gather(part, parts));
            }
            _ => parts.push(child),
        }
    }
}

fn style(run: Node) -> Style {
    match run.value(&["rPr", "sty"]) {
        _ if run.is_on(&["rPr", "nor"]) => Style::Text,
        Some("p" | "b") => Style::Upright,
        _ => Style::Italic,
    }
}

fn spell(latex: &mut String, text: &str, style: Style) {
    let letters: Vec<char> = text.chars().map(characters::plain).collect();
    // In text, a name goes on through digits: `A1` is not A times 1.
    let mut in_name = false;
    let mut class = |c: char| {
        in_name =
            c.is_ascii_alphabetic() || (in_name && style == Style::Text && (c.is_ascii_digit() || c == '_'));
        (in_name, characters::small(c).map(|small| small.1), c == ' ')
    };
    let classes = letters.iter().map(|c| class(*c)).collect_vec();
    let mut start = 0;
    for alike in classes.chunk_by(|a, b| a == b) {
        let run = &letters[start..start + alike.len()];
        let word: String = run.iter().collect();
        let is_spaced =
            |at: Option<usize>| at.and_then(|at| letters.get(at)).is_some_and(|c| c.is_whitespace());
        let stands_apart = is_spaced(usize::checked_sub(start, 1)) || is_spaced(Some(start + run.len()));
        start += run.len();
        match alike[0] {
            (true, ..) if FUNCTIONS.contains(&word.as_str()) => latex.push_str(&format!("\\{word}")),
            (true, ..) if style == Style::Upright && word.len() > 4 && is_prose(&word) && !stands_apart => {
                latex.push_str(&format!("\\operatorname{{{word}}}"));
            }
            (true, ..) if word.contains('_') || (style == Style::Text && word.len() > 4 && word == text) => {
                latex.push_str(&format!("\\mathrm{{{}}}", word.replace('_', "\\_")));
            }
            (true, ..) if is_prose(&word) && (style == Style::Text || (stands_apart && word.len() > 2)) => {
                latex.push_str(&format!("\\text{{ {word} }}"));
            }
            // Upright small letters are a product whose author did not care for italics.
            (true, ..)
                if run.len() > 1
                    && (style == Style::Text || (style == Style::Upright && run[0].is_uppercase())) =>
            {
                latex.push_str(&format!("\\mathrm{{{word}}}"));
            }
            (_, Some(_), _) => characters::append_text(latex, &word),
            (.., true) if run.len() > 2 => latex.push_str("\\quad "),
            _ => run.iter().for_each(|c| match c {
                '\n' => latex.push_str("\\\\ "),
                _ => append_character(latex, *c),
            }),
        }
    }
}

fn sign(text: &str) -> String {
    let mut latex = String::new();
    text.chars().for_each(|c| append_character(&mut latex, c));
    latex
}

fn structure(node: Node) -> String {
    let part = |name: &str| node.child(name).map(latex).unwrap_or_default();
    let properties = format!("{}Pr", node.name());
    let property = |name: &str| node.value(&[&properties, name]);
    let script = |sign: char, name: &str| {
        let latex = part(name);
        if latex.trim().is_empty() { String::new() } else { format!("{sign}{{{}}}", primes(latex.trim())) }
    };
    let each =
        |parent: Node, name: &str| parent.children().filter(|e| e.name() == name).map(latex).collect_vec();
    match node.name() {
        "f" => match property("type") {
            Some("noBar") => format!("\\genfrac{{}}{{}}{{0pt}}{{}}{{{}}}{{{}}}", part("num"), part("den")),
            _ => format!("\\frac{{{}}}{{{}}}", part("num"), part("den")),
        },
        "sSub" | "sSup" | "sSubSup" => base(node) + &script('_', "sub") + &script('^', "sup"),
        "sPre" => format!("{{}}{}{}{}", script('_', "sub"), script('^', "sup"), part("e")),
        "rad" => match part("deg").trim() {
            "" | "2" => format!("\\sqrt{{{}}}", part("e")),
            degree => format!("\\sqrt[{degree}]{{{}}}", part("e")),
        },
        "nary" => {
            let operator = sign(property("chr").filter(|sign| !sign.is_empty()).unwrap_or("∫"));
            format!("{operator}{}{} {}", script('_', "sub"), script('^', "sup"), part("e"))
        }
        "d" => {
            let side =
                |name, default| Some(sign(property(name).unwrap_or(default))).filter(|sign| !sign.is_empty());
            let (open, close) = (side("begChr", "("), side("endChr", ")"));
            let inside = each(node, "e").join(&(side("sepChr", "|").unwrap_or_default() + " "));
            match inside.strip_prefix("\\genfrac{}{}{0pt}{}") {
                Some(stack) if open.as_deref() == Some("(") => format!("\\binom{stack}"),
                _ => format!(
                    "\\left{}{}\\right{}",
                    open.as_deref().unwrap_or("."),
                    inside.trim(),
                    close.as_deref().unwrap_or(".")
                ),
            }
        }
        "func" => format!("{} {}", part("fName"), part("e")),
        "limLow" => match part("e").trim() {
            operator if operator.starts_with('\\') && !operator.contains('{') => {
                operator.to_owned() + &script('_', "lim")
            }
            other => format!("\\underset{{{}}}{{{other}}}", part("lim")),
        },
        "limUpp" => match part("lim").trim() {
            "\\sim" => format!("\\tilde{{{}}}", part("e")),
            "-" | "¯" | "\\_" => format!("\\bar{{{}}}", part("e")),
            above => format!("\\overset{{{above}}}{{{}}}", part("e")),
        },
        "acc" => {
            let mark = property("chr").and_then(|mark| mark.chars().next()).unwrap_or('\u{302}');
            match characters::accent(mark) {
                Some(accent) => format!("\\{accent}{{{}}}", part("e")),
                None => format!("\\overset{{{mark}}}{{{}}}", part("e")),
            }
        }
        "bar" if property("pos") == Some("top") => format!("\\overline{{{}}}", part("e")),
        "bar" => format!("\\underline{{{}}}", part("e")),
        "phant" if property("show").is_some() && !node.is_on(&[&properties, "show"]) => String::new(),
        "box" | "borderBox" | "groupChr" | "phant" => part("e"),
        "eqArr" => format!("\\begin{{aligned}} {}\\end{{aligned}}", each(node, "e").join("\\\\ ")),
        "m" => {
            let mut rows =
                node.children().filter(|row| row.name() == "mr").map(|row| each(row, "e").join(" & "));
            format!("\\begin{{matrix}} {}\\end{{matrix}}", rows.join("\\\\ "))
        }
        "oMath" => latex(node),
        "proofErr" | "br" => String::new(),
        _ => UNREADABLE.to_string(),
    }
}

/// A base that has scripts already needs braces. Any other is printed as it stands, so it gets none.
fn base(node: Node) -> String {
    let Some(base) = node.child("e") else { return String::new() };
    let mut parts = Vec::new();
    gather(base, &mut parts);
    let latex = latex(base).trim_end().to_owned();
    match &parts[..] {
        [only] if ["sSub", "sSup", "sSubSup"].contains(&only.name()) => format!("{{{latex}}}"),
        _ => latex,
    }
}

/// In a script, a prime is not raised again.
fn primes(latex: &str) -> String {
    if latex.contains('{') { latex.to_owned() } else { latex.replace('\'', "\\prime ").trim_end().to_owned() }
}

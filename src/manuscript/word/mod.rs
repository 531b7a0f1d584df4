//! Word's .docx, with tracked changes accepted.

mod archive;
mod omml;
mod styles;

use std::sync::Arc;

use roxmltree::Node;

use super::flow::{Flow, Opaque};
use super::table::Source;
use super::typed::{Level, UNREADABLE};
use super::{Place, characters, tex};
use crate::error::{Error, Result};
use archive::Element;
use styles::Styles;

struct Reader<'a> {
    tex: tex::Reader<'a>,
    styles: Styles,
    place: Place,
    /// The instruction of each open field, and whether its result has shown anything.
    fields: Vec<(String, bool)>,
    /// The last number of a `SEQ` field for equations.
    sequence: usize,
    flow: &'a mut Flow,
}

/// A picture up to this height, in points, may be an equation and is hardly a figure.
const EQUATION_HEIGHT: f64 = 72.0;

pub fn read(file: &Arc<str>, bytes: &[u8], flow: &mut Flow) -> Result<()> {
    let is_main = |name: &str| name.starts_with("word/document") && name.ends_with(".xml");
    let Some(xml) = archive::part(bytes, is_main)? else {
        return Err(match archive::part(bytes, |name| name == "content.xml")? {
            Some(_) => {
                Error::new("this is an OpenDocument file, which cannot be read").hint("save it as .docx")
            }
            None => Error::new("this zip archive is not a Word file")
                .hint("unpack it, and give the paper's main file"),
        });
    };
    let document = archive::parse(&xml)?;
    let body = document.root_element().child("body").ok_or_else(|| archive::damaged("it has no body"))?;
    let (tex, place) = (tex::Reader::new(file, &|_| None), Place { file: file.clone(), line: 0 });
    Reader { tex, styles: Styles::read(bytes)?, place, fields: Vec::new(), sequence: 0, flow }.blocks(body);
    Ok(())
}

/// The characters of a run, of text or of mathematics.
fn run_text(run: Node) -> String {
    let fonts = run
        .children()
        .filter(|child| child.name() == "rPr")
        .find_map(|properties| properties.child("rFonts"));
    let is_symbol = fonts.and_then(|fonts| fonts.get("ascii")) == Some("Symbol");
    let mut text = String::new();
    for part in run.children() {
        match part.name() {
            "t" => text.extend(part.text().unwrap_or("").chars().map(|c| match c {
                '\u{F020}'..='\u{F0FF}' => characters::in_symbol_font(c),
                '\n' => ' ',
                _ if is_symbol => characters::in_symbol_font(c),
                _ => c,
            })),
            "sym" => {
                let code =
                    part.get("char").and_then(|code| char::from_u32(u32::from_str_radix(code, 16).ok()?));
                let code = code.filter(|code| part.get("font") == Some("Symbol") || *code < '\u{F000}');
                text.push(code.map_or(UNREADABLE, characters::in_symbol_font));
            }
            "tab" | "ptab" => text.push('\t'),
            "br" | "cr" => text.push('\n'),
            "noBreakHyphen" => text.push('-'),
            "ins" | "moveTo" => text += &run_text(part),
            _ => {}
        }
    }
    text
}

/// The text around LaTeX between dollar signs, which converters leave where they fail, and that LaTeX.
fn typed_latex(text: &str) -> Option<(&str, &str, &str)> {
    let (before, rest) = text.split_at(text.find('$')?);
    let sign = if rest.starts_with("$$") { "$$" } else { "$" };
    let (latex, after) = rest.split_at(rest[sign.len()..].find(sign)? + 2 * sign.len());
    latex.contains(['\\', '_']).then_some((before, latex, after))
}

impl Reader<'_> {
    fn blocks(&mut self, parent: Node) {
        for node in parent.children() {
            match node.name() {
                "p" => self.paragraph(node),
                "tbl" => self.table(node),
                "oMathPara" | "oMath" => self.display(node),
                "sdt" | "sdtContent" | "customXml" | "ins" | "moveTo" => self.blocks(node),
                _ => {}
            }
        }
    }

    fn paragraph(&mut self, node: Node) {
        self.place.line += 1;
        let place = self.place.clone();
        if let Some(level) = self.styles.heading(node) {
            let outer = self.flow.begin_part();
            self.inline(node);
            let content = self.flow.end_part(outer);
            return self.flow.heading(content, level, &place);
        }
        let number = self.styles.list_number(node);
        let mut content = node.children().filter(|child| child.is_element() && !is_blank(*child));
        match (content.next(), content.next()) {
            (Some(only), None) if only.name() == "oMath" => self.display(only),
            _ => self.inline(node),
        }
        if let Some(number) = number {
            self.flow.text(&format!("\t{number}"), Level::Base, &place);
        }
        // A paragraph whose mark was deleted runs on into the next.
        if node.value(&["pPr", "rPr", "del"]).is_none() {
            self.flow.end_paragraph_or_display();
        }
    }

    fn inline(&mut self, parent: Node) {
        for node in parent.children() {
            match node.name() {
                "r" => self.run(node),
                "oMath" => self.tex.inline_formula(&omml::latex(node), self.place.line, self.flow),
                "oMathPara" => self.display(node),
                "fldSimple" => {
                    self.fields.push((node.get("instr").unwrap_or("").to_owned(), false));
                    self.inline(node);
                    self.end_field();
                }
                "AlternateContent" => {
                    node.first_element_child().into_iter().for_each(|choice| self.inline(choice))
                }
                "del" | "moveFrom" | "pPr" | "sdtPr" => {}
                _ => self.inline(node),
            }
        }
    }

    fn display(&mut self, node: Node) {
        let lines = node.descendants().filter(|line| line.name() == "oMath");
        let lines = lines.filter(|line| {
            *line == node || line.parent().is_some_and(|parent| parent == node || parent.name() == "ins")
        });
        let latex: Vec<String> = lines.map(omml::latex).collect();
        let rows = self.tex.display_formula(&latex.join("\\\\ "), self.place.line, self.flow);
        self.flow.display(rows);
    }

    fn run(&mut self, run: Node) {
        if run.is_on(&["rPr", "vanish"]) || run.is_on(&["rPr", "strike"]) {
            return;
        }
        let text = run_text(run);
        if let Some((instruction, is_shown)) = self.fields.last_mut().filter(|_| !text.is_empty()) {
            *is_shown = true;
            self.sequence = text.parse().ok().filter(|_| is_sequence(instruction)).unwrap_or(self.sequence);
        }
        let mut rest = text.as_str();
        while let Some((before, latex, after)) = typed_latex(rest) {
            self.flow.text(before, self.styles.level(run), &self.place);
            self.tex.fragment(latex, self.place.line, self.flow);
            rest = after;
        }
        self.flow.text(rest, self.styles.level(run), &self.place);
        for part in run.children() {
            match (part.name(), part.get("fldCharType")) {
                (_, Some("begin")) => self.fields.push((String::new(), false)),
                (_, Some("end")) => self.end_field(),
                ("instrText", _) => {
                    self.fields.last_mut().into_iter().for_each(|field| field.0 += part.text().unwrap_or(""))
                }
                ("object" | "drawing" | "pict", _) => self.drawing(part),
                ("AlternateContent", _) => {
                    part.first_element_child().into_iter().for_each(|choice| self.drawing(choice))
                }
                _ => {}
            }
        }
    }

    fn end_field(&mut self) {
        match self.fields.pop() {
            Some((instruction, false)) if is_sequence(&instruction) && !instruction.contains("\\h") => {
                self.sequence = self.sequence.saturating_add(1);
                self.flow.text(&self.sequence.to_string(), Level::Base, &self.place);
            }
            Some((instruction, _)) if instruction.trim_start().to_uppercase().starts_with("EQ ") => {
                self.flow.opaque(Opaque::Object, &self.place);
            }
            _ => {}
        }
    }

    fn drawing(&mut self, node: Node) {
        let find = |name: &str| node.descendants().find(|inner| inner.name() == name);
        let program = find("OLEObject")
            .or(find("objectEmbed"))
            .and_then(|object| object.get("ProgID").or(object.get("progId")));
        if program.is_some_and(|program| program.starts_with("Equation") || program.contains("Math")) {
            return self.flow.opaque(Opaque::Object, &self.place);
        }
        // Most text boxes are the labels of a diagram.
        if let Some(text_box) = find("txbxContent") {
            let has_equation = text_box
                .descendants()
                .any(|inner| inner.name() == "t" && inner.text().is_some_and(|text| text.contains('=')));
            if has_equation && text_box.descendants().any(|inner| inner.name() == "oMath") {
                self.blocks(text_box);
            }
            return;
        }
        const UNITS_PER_POINT: f64 = 12700.0;
        let modern = || Some(find("extent")?.get("cy")?.parse::<f64>().ok()? / UNITS_PER_POINT);
        let old = || find("shape")?.get("style")?.split_once("height:")?.1.split_once("pt")?.0.parse().ok();
        let is_picture = find("blip").or(find("imagedata")).is_some();
        if is_picture && modern().or_else(old).is_some_and(|height| height <= EQUATION_HEIGHT) {
            self.flow.opaque(Opaque::Picture, &self.place);
        }
    }

    fn table(&mut self, table: Node) {
        let place = Place { line: self.place.line + 1, ..self.place.clone() };
        let mut cells = Vec::new();
        for row in members(table, "tr").into_iter().filter(|row| row.value(&["trPr", "del"]).is_none()) {
            let number =
                |value: Option<&str>| value.and_then(|value| value.parse::<usize>().ok()?.checked_sub(1));
            let skipped = number(row.value(&["trPr", "gridBefore"]));
            let mut sources: Vec<Source> =
                skipped.map(|wider| Source { wider, ..Source::default() }).into_iter().collect();
            for cell in members(row, "tc") {
                let outer = self.flow.begin_part();
                self.blocks(cell);
                sources.push(Source {
                    content: self.flow.end_part(outer),
                    wider: number(cell.value(&["tcPr", "gridSpan"])).unwrap_or(0),
                    continues: cell.value(&["tcPr", "vMerge"]).is_some_and(|merge| merge != "restart"),
                    ..Source::default()
                });
            }
            cells.push(sources);
        }
        self.flow.table(&[], cells, &place);
    }
}

fn is_sequence(instruction: &str) -> bool {
    let words: Vec<String> = instruction.split_whitespace().take(2).map(str::to_lowercase).collect();
    matches!(&words[..], [field, name] if field == "seq" && !name.starts_with("tab") && !name.starts_with("fig"))
}

/// Whether a child of a paragraph shows nothing.
fn is_blank(node: Node) -> bool {
    let is_plain = |part: Node| {
        !part.is_element() || ["rPr", "t", "tab", "lastRenderedPageBreak"].contains(&part.name())
    };
    match node.name() {
        "r" => node.children().all(is_plain) && run_text(node).trim().is_empty(),
        name => ["pPr", "del", "proofErr", "bookmarkStart", "bookmarkEnd"].contains(&name),
    }
}

/// The rows of a table, or the cells of a row, also inside content controls.
fn members<'a>(parent: Node<'a, 'a>, name: &str) -> Vec<Node<'a, 'a>> {
    let inside = |child: Node<'a, 'a>| match child.name() {
        "sdt" | "sdtContent" | "customXml" => members(child, name),
        own => (own == name).then_some(child).into_iter().collect(),
    };
    parent.children().flat_map(inside).collect()
}

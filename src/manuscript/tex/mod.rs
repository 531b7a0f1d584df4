//! LaTeX: whole files, and the formulas of the other formats.

mod counters;
mod display;
mod expand;
mod input;
mod macros;
mod rows;
mod tabular;
mod tokens;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::flow::Flow;
use super::typed::{Level, UNREADABLE};
use super::{Block, Include, Place, Row, characters, dollars};
use counters::Counters;
use expand::Expander;
use tokens::{Cursor, Kind, Token, lex, source};

pub struct Reader<'a> {
    expander: Expander<'a>,
    counters: Counters,
    /// The number of each labelled equation so far.
    labels: FxHashMap<String, String>,
    /// Inside a table's float, its caption.
    caption: Option<Vec<Block>>,
    level: Level,
    depth: usize,
}

/// Commands whose first arguments are not text, and how many of those they have.
const SILENT: [(usize, &str); 3] = [
    (
        1,
        "label cite citep citet bibitem bibliography bibliographystyle includegraphics vspace hspace pagestyle \
        thispagestyle cline index noalign usetikzlibrary pgfplotsset tikzset hypersetup parbox raisebox \
        rotatebox author thanks address affiliation ead email graphicspath captionsetup pageref",
    ),
    (2, "setlength addtolength multicolumn multirow rule fontsize newtheorem markboth"),
    (3, "definecolor addcontentsline specialrule"),
];
const PICTURES: [&str; 5] = ["tikzpicture", "picture", "pspicture", "thebibliography", "filecontents"];
/// Parts inside parts, such as a table in a cell.
const DEEPEST: usize = 16;

/// Whether this environment is mathematics or a table, and so is read in Markdown too.
pub fn is_known_environment(name: &str) -> bool {
    display::numbering(name).is_some()
        || tabular::arguments(name).is_some()
        || ["table", "subequations"].contains(&name)
}

pub fn is_definition(command: &str) -> bool {
    macros::Macros::is_definition(command)
}

impl<'a> Reader<'a> {
    pub fn new(file: &Arc<str>, include: Include<'a>) -> Reader<'a> {
        let expander = Expander::new(file, include);
        let (counters, labels) = Default::default();
        Reader { expander, counters, labels, caption: None, level: Level::Base, depth: 0 }
    }

    pub fn document(&mut self, text: &str, flow: &mut Flow) {
        let tokens = self.expander.expand(lex(text, 0, 1, true), flow);
        let is_document = |token: &Token| matches!(&token.kind, Kind::Begin(name) if &**name == "document");
        let start = tokens.iter().position(is_document).unwrap_or(0);
        // The preamble prints nothing, but it says how equations are numbered.
        self.walk(&tokens[..start], &mut Flow::default());
        let end = tokens.get(start).filter(|begin| is_document(begin) && begin.reach > 0);
        self.walk(&tokens[start..end.map_or(tokens.len(), |begin| start + begin.reach as usize)], flow);
    }

    /// LaTeX that stands in a file of another format, from `line` on.
    pub fn fragment(&mut self, text: &str, line: usize, flow: &mut Flow) {
        let tokens = self.expander.expand(lex(text, 0, line as u32, false), flow);
        self.walk(&tokens, flow);
    }

    pub fn inline_formula(&mut self, latex: &str, line: usize, flow: &mut Flow) {
        let tokens = self.expander.expand(lex(latex, 0, line as u32, false), flow);
        self.inline(&tokens, flow);
    }

    pub fn display_formula(&mut self, latex: &str, line: usize, flow: &mut Flow) -> Vec<Row> {
        let tokens = self.expander.expand(lex(latex, 0, line as u32, false), flow);
        self.rows(&tokens, false, flow)
    }

    fn part(&mut self, tokens: &[Token], flow: &mut Flow) -> Vec<Block> {
        let outer = flow.begin_part();
        self.walk(tokens, flow);
        flow.end_part(outer)
    }

    fn walk(&mut self, tokens: &[Token], flow: &mut Flow) {
        if let Some(first) = tokens.first().filter(|_| self.depth == DEEPEST) {
            let message = format!("this was not read: it lies more than {DEEPEST} tables or titles deep");
            return flow.note(message, "move it out", &self.expander.place(first));
        }
        self.depth += 1;
        let mut rest = Cursor(tokens);
        while let Some(token) = rest.next() {
            let place = self.expander.place(token);
            match &token.kind {
                Kind::Character('$') => match rest.inside(token) {
                    Some([first, inside @ .., _]) if first.is('$') => {
                        self.display("displaymath", inside, flow)
                    }
                    Some(inside) => self.inline(inside, flow),
                    None => {
                        flow.note(dollars::STRAY.0, dollars::STRAY.1, &place);
                        flow.character(UNREADABLE, Level::Base, &place);
                    }
                },
                Kind::Character('{' | '}') => {}
                // Outside a formula, these are what is left of one that lost its `$`.
                Kind::Character('_' | '^') => flow.character(UNREADABLE, Level::Base, &place),
                Kind::Character('~' | '&') | Kind::Space => flow.character(' ', self.level, &place),
                Kind::Character(c) => flow.character(*c, self.level, &place),
                Kind::BlankLine => flow.end_paragraph(),
                Kind::Begin(name) => self.environment(name, token, &mut rest, flow),
                Kind::End(name) if &**name == "subequations" => self.counters.subequations(false),
                Kind::End(_) => flow.end_paragraph(),
                Kind::Command(name) => self.command(name, token, &mut rest, &place, flow),
            }
        }
        self.depth -= 1;
    }

    fn environment(&mut self, name: &str, token: &Token, rest: &mut Cursor, flow: &mut Flow) {
        if display::numbering(name).is_some() {
            let mut inside = Cursor(self.enclosed(token, rest, flow));
            rows::skip_arguments(token, &mut inside);
            return self.display(name, inside.0, flow);
        }
        match (name, tabular::arguments(name)) {
            ("math", _) => {
                let inside = self.enclosed(token, rest, flow);
                self.inline(inside, flow);
            }
            (_, Some(arguments)) => {
                let inside = self.enclosed(token, rest, flow);
                self.tabular(token, arguments, inside, flow);
            }
            ("subequations", _) => self.counters.subequations(true),
            ("table" | "table*" | "sidewaystable", _) => {
                flow.end_paragraph();
                rest.optional();
                if let Some(inside) = rest.inside(token) {
                    let has_table = |token: &Token| matches!(&token.kind, Kind::Begin(name) if tabular::arguments(name).is_some());
                    let caption = tabular::caption(inside).filter(|_| inside.iter().any(has_table));
                    self.caption = caption.map(|caption| self.part(caption, flow));
                    self.walk(inside, flow);
                    self.caption = None;
                }
            }
            _ if PICTURES.contains(&name) => drop(rest.inside(token)),
            _ => {
                flow.end_paragraph();
                if matches!(name, "figure" | "figure*" | "itemize" | "enumerate" | "description" | "minipage")
                {
                    rest.optional();
                }
                if matches!(name, "minipage" | "multicols" | "adjustbox") {
                    rest.argument();
                }
            }
        }
    }

    fn command(&mut self, name: &str, token: &Token, rest: &mut Cursor, place: &Place, flow: &mut Flow) {
        match name {
            "[" => {
                let inside = self.enclosed(token, rest, flow);
                self.display("displaymath", inside, flow);
            }
            "(" => {
                let inside = self.enclosed(token, rest, flow);
                self.inline(inside, flow);
            }
            "ensuremath" => self.inline(rest.argument(), flow),
            "chapter" | "section" | "subsection" | "subsubsection" | "paragraph" | "subparagraph"
            | "title" => {
                if !rest.eat('*') {
                    self.counters.step(name);
                }
                rest.optional();
                let content = self.part(rest.argument(), flow);
                let level = name.matches("sub").count() + if name.ends_with("paragraph") { 4 } else { 1 };
                flow.heading(content, level, place);
            }
            "caption" | "tbl" | "footnote" => {
                rest.eat('*');
                rest.optional();
                let text = rest.argument();
                if name == "footnote" || self.caption.is_none() {
                    flow.text("; ", Level::Base, place);
                    self.walk(text, flow);
                    flow.text("; ", Level::Base, place);
                }
            }
            "textsubscript" | "textsuperscript" => {
                self.level = if name == "textsubscript" { Level::Sub } else { Level::Super };
                self.walk(rest.argument(), flow);
                self.level = Level::Base;
            }
            "ref" | "eqref" | "cref" | "autoref" => {
                let number = self.labels.get(&source(rest.argument())).map_or("?", String::as_str);
                let text = if name == "ref" { number.to_owned() } else { format!("({number})") };
                flow.text(&text, Level::Base, place);
            }
            "item" => flow.end_paragraph(),
            "\\" | "newline" => {
                rest.skip_row_spacing();
                flow.character('\n', Level::Base, place);
            }
            "cmidrule" => {
                rest.optional();
                if rest.eat('(') {
                    while rest.next().is_some_and(|token| !token.is(')')) {}
                }
                rest.argument();
            }
            "toprule" | "midrule" | "bottomrule" | "addlinespace" => drop(rest.optional()),
            "quad" | "qquad" | "hfill" => flow.character('\t', Level::Base, place),
            " " | "," | ";" => flow.character(' ', self.level, place),
            "%" | "&" | "#" | "$" | "_" | "{" | "}" => flow.text(name, self.level, place),
            "frac" | "dfrac" | "sqrt" => flow.character(UNREADABLE, Level::Base, place),
            _ if self.count(name, rest) => {}
            _ => match SILENT.iter().find(|(_, names)| names.split_whitespace().any(|known| known == name)) {
                Some((arguments, _)) => {
                    rest.eat('*');
                    for _ in 0..*arguments {
                        while rest.optional().is_some() {}
                        rest.argument();
                    }
                }
                None => characters::of_command(name)
                    .into_iter()
                    .for_each(|c| flow.character(c, self.level, place)),
            },
        }
    }

    /// Obeys `name` if it is about numbering.
    fn count(&mut self, name: &str, rest: &mut Cursor) -> bool {
        let is_starred = name.starts_with("counterwith") && rest.eat('*');
        let mut argument = || {
            rest.optional();
            source(rest.argument()).trim().to_owned()
        };
        match name {
            "documentclass" => self.counters.class(&argument()),
            "appendix" | "appendices" => self.counters.appendix(),
            "stepcounter" | "refstepcounter" => self.counters.step(&argument()),
            "numberform" => self.counters.define(&argument(), &argument()),
            "setcounter" | "addtocounter" => {
                let (counter, value) = (argument(), argument());
                let other = value.strip_prefix("\\value{").map(|other| other.trim_end_matches('}'));
                let value =
                    other.map_or(value.parse().ok(), |other| self.counters.value(other).try_into().ok());
                let base = if name == "setcounter" { 0 } else { self.counters.value(&counter) };
                value
                    .into_iter()
                    .for_each(|value| self.counters.set(&counter, base.saturating_add_signed(value)));
            }
            "numberwithin" | "counterwithin" | "counterwithout" | "@addtoreset" => {
                let (counter, parent) = (argument(), argument());
                if counter == "equation" {
                    let parent = (name != "counterwithout").then_some(parent.as_str());
                    self.counters.number_within(parent, !is_starred && name != "@addtoreset");
                }
            }
            _ => return false,
        }
        true
    }
}

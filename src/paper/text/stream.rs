//! A manuscript as a run of headings, prose, tables and whole equations.

use std::sync::LazyLock;

use itertools::Itertools;
use regex_lite::Regex;

use super::cases::cases;
use super::matrix::written_out;
use super::results::with_results;
use super::sentence::Sentence;
use super::split::{
    by_signs, by_tuples, equations_in, first_printed, has_relation, is_operator, last_printed, left_side,
};
use crate::manuscript::{Block, Cell, Format, Manuscript, Piece, Place};
use crate::paper::notation::abbreviation_name;
use crate::paper::scan::{pattern, unclosed};
use crate::paper::trailer::{Trailer, listed};

/// Prose up to this length between two parts of an equation may be a page's head or foot.
const LONGEST_RUNNING_HEAD: usize = 100;

static RANGE: LazyLock<Regex> = LazyLock::new(|| {
    pattern(r"^[\s;,(]*(?:for all|for|where)?\s*([ijk])\s*=\s*(\d+(?:(?:\s*(?:,|to|and|…|\.\.+))+\s*\d+)+)")
});
static WORD: LazyLock<Regex> = LazyLock::new(|| pattern(r"[A-Za-z]{3,}|\b(?:or|if|is|as|at|so)\b"));
static NOTE: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"(?i)^[\s(*†]*(?:notes?\s*[:.]|where\b|(?:the )?(?:fixed|other|remaining) (?:parameters|values)\b)",
    )
});
static NAMING: LazyLock<Regex> = LazyLock::new(|| pattern(r"^[\s,(]*say\b"));

pub enum Item<'m> {
    Heading(&'m str),
    Prose(String),
    /// Mathematics that is no equation, with the prose that leads up to it.
    Formula {
        latex: String,
        lead: String,
    },
    Equation(Found),
    Table(Table<'m>),
}

pub struct Table<'m> {
    pub caption: &'m [Piece],
    /// The paragraph before it, which may stand in for a caption.
    pub introduction: &'m [Piece],
    pub rows: &'m [Vec<Cell>],
    pub place: &'m Place,
}

/// One equation as it is printed.
#[derive(Clone)]
pub struct Found {
    pub lines: Vec<String>,
    pub trailer: Trailer,
    pub place: Place,
    pub is_display: bool,
    /// Whether some of it was ordinary text, so that its ends are inferred.
    pub is_typed: bool,
    /// Whether prose stands between two of its lines.
    pub is_interrupted: bool,
    /// Whether "where" or the like leads up to it.
    pub is_explanation: bool,
    pub sentence: Sentence,
    /// Whether it ends with punctuation or a number.
    is_closed: bool,
}

impl Found {
    /// The name and the argument of a left side such as `A(T)`.
    pub fn left_function(&self) -> Option<(String, String)> {
        let left = abbreviation_name(left_side(&self.lines[0]), Default::default()).ok()?.text;
        let (name, argument) = left.strip_suffix(')')?.split_once('(')?;
        Some((name.to_owned(), argument.to_owned()))
    }

    pub fn latex(&self) -> String {
        self.lines.iter().map(|line| line.trim()).join(" \\\\ ")
    }
}

#[derive(Default)]
struct Stream<'m> {
    items: Vec<Item<'m>>,
    /// The positions of the equations since the last prose, the last one apart.
    run: Vec<usize>,
    last: Option<usize>,
    /// The prose since the last equation, and the formula that it follows if that is no equation.
    prose: String,
    formula: Option<String>,
    /// The positions of the displayed equations that have no number yet.
    unnumbered: Vec<usize>,
    paragraph: &'m [Piece],
    is_extracted: bool,
}

pub fn items(manuscript: &Manuscript) -> Vec<Item<'_>> {
    let mut stream = Stream { is_extracted: manuscript.format == Format::Text, ..Stream::default() };
    // The verdicts that `report` appends quote other formulas, the wrong ones among them.
    let mut is_quoted = false;
    let is_own = |block: &&Block| {
        if let Block::Heading { text, level: 1, .. } = block {
            is_quoted = text == "Verdicts";
        }
        !is_quoted
    };
    let mut blocks = manuscript.blocks.iter().filter(is_own).peekable();
    while let Some(block) = blocks.next() {
        match block {
            Block::Heading { text, .. } => stream.interrupt(Item::Heading(text)),
            Block::Table { caption, rows, place } => {
                // The values in a note under a table are for that table.
                if let Some(Block::Paragraph { pieces, .. }) = blocks.next_if(|next| is_note(next)) {
                    stream.pieces(pieces);
                }
                stream.table(caption, rows, place)
            }
            Block::Paragraph { pieces, place } => {
                stream.pieces(&with_results(pieces, place));
                stream.paragraph = pieces;
                stream.items.push(Item::Prose("\n".to_owned()));
            }
            Block::Display { rows } => {
                let first = stream.items.len();
                for (position, row) in rows.iter().enumerate() {
                    let line = Line {
                        place: &row.place,
                        is_display: true,
                        is_typed: row.typed,
                        follows_row: position > 0,
                    };
                    stream.line(&row.latex, row.number.as_deref(), &line, first);
                }
            }
        }
    }
    place_in_sentences(&mut stream.items);
    stream.items.into_iter().flat_map(as_single_equations).collect()
}

fn is_note(block: &Block) -> bool {
    matches!(block, Block::Paragraph { pieces, .. } if matches!(pieces.first(), Some(Piece::Text(text)) if NOTE.is_match(text)))
}

fn place_in_sentences(items: &mut [Item]) {
    let (mut prose, mut places) = (String::new(), Vec::new());
    for item in items.iter() {
        let start = prose.len();
        match item {
            Item::Prose(text) if text == "\n" => prose += "\n\n",
            Item::Prose(text) => prose += &text.replace(['$', '\n'], " "),
            Item::Formula { latex, .. } => prose += &format!("${}$", latex.replace('$', "")),
            Item::Equation(found) => prose += &format!("${}$", left_side(&found.lines[0]).replace('$', "")),
            Item::Heading(_) | Item::Table(_) => prose += "\n\n.\n\n",
        }
        places.push((start, prose.len()));
    }
    for (item, (start, end)) in items.iter_mut().zip(places) {
        if let Item::Equation(found) = item {
            found.sentence = Sentence::around(&prose, start, end);
        }
    }
}

/// Matrices, ± and lists in brackets stand for several equations.
fn as_single_equations(item: Item) -> Vec<Item> {
    match &item {
        Item::Equation(found)
            if let latex = found.latex()
                && let Some(all) =
                    written_out(&latex).or_else(|| by_signs(&latex)).or_else(|| by_tuples(&latex)) =>
        {
            all.into_iter().map(|line| Item::Equation(Found { lines: vec![line], ..found.clone() })).collect()
        }
        _ => vec![item],
    }
}

struct Line<'m> {
    place: &'m Place,
    is_display: bool,
    is_typed: bool,
    follows_row: bool,
}

/// How many equations a number such as `5.12-5.14` or `7-9` is for.
fn covered(number: &str) -> usize {
    let last = |part: &str| part.rsplit('.').next()?.trim().parse::<usize>().ok();
    let ends = number.split_once(['-', '–']).and_then(|(from, to)| last(to)?.checked_sub(last(from)?));
    ends.map_or(1, |more| more.saturating_add(1))
}

impl<'m> Stream<'m> {
    fn interrupt(&mut self, item: Item<'m>) {
        self.items.push(item);
        *self = Stream {
            items: std::mem::take(&mut self.items),
            is_extracted: self.is_extracted,
            ..Stream::default()
        };
    }

    /// A table of results is an item. In any other, such as a list of transitions, the cells may hold equations.
    fn table(&mut self, caption: &'m [Piece], rows: &'m [Vec<Cell>], place: &'m Place) {
        let is_figure = |cell: &&Cell| super::cells::number(cell).is_some();
        if rows.iter().flatten().any(|cell| is_figure(&cell)) {
            return self.interrupt(Item::Table(Table { caption, introduction: self.paragraph, rows, place }));
        }
        for cell in rows
            .iter()
            .flat_map(|row| row.iter().dedup_by(|a, b| super::cells::text(a) == super::cells::text(b)))
        {
            self.pieces(cell);
            self.text(" Next. ");
        }
    }

    fn pieces(&mut self, pieces: &[Piece]) {
        for piece in pieces {
            match piece {
                Piece::Text(text) => self.text(text),
                Piece::Math { latex, place, typed } => {
                    let line = Line { place, is_display: false, is_typed: *typed, follows_row: false };
                    self.line(latex, None, &line, self.items.len());
                }
            }
        }
    }

    fn found(&mut self, position: usize) -> Option<&mut Found> {
        if let Item::Equation(found) = &mut self.items[position] { Some(found) } else { None }
    }

    fn text(&mut self, text: &str) {
        if !WORD.is_match(&self.prose) {
            // A recogniser puts the bracket of "(say)" into the mathematics.
            if let Some(last) = self.last.filter(|_| WORD.is_match(text)).and_then(|last| self.found(last))
                && let Some(line) = last.lines.last_mut()
                && let Some(front) = line.trim_end().strip_suffix('(')
            {
                *line = front.trim_end_matches("\\left").to_owned();
            }
            let range =
                RANGE.captures(text).and_then(|found| Some((found[1].to_owned(), listed(&found[2])?)));
            let trailer = Trailer {
                ranges: Vec::from_iter(range),
                is_naming: NAMING.is_match(text),
                ..Trailer::cut(&format!("\t{}", text.trim())).1
            };
            self.trail(
                Trailer { number: trailer.number.clone().filter(|_| !WORD.is_match(text)), ..trailer },
                self.items.len(),
            );
        }
        self.prose.push_str(text);
        self.items.push(Item::Prose(text.to_owned()));
    }

    /// Gives the equations that a trailer follows their number and ranges. Those from `first` on are in one display.
    fn trail(&mut self, trailer: Trailer, first: usize) {
        for position in self.run.clone().into_iter().rev().take(64).chain(self.last) {
            let own = self.found(position).into_iter().filter(|found| found.trailer.ranges.is_empty());
            own.for_each(|found| found.trailer.ranges.clone_from(&trailer.ranges));
        }
        let Some(last) = self.last.and_then(|last| self.found(last)) else { return };
        last.trailer.is_naming |= trailer.is_naming;
        last.trailer.has_other_unit |= trailer.has_other_unit;
        last.trailer.is_restricted |= trailer.is_restricted;
        let Some(number) = trailer.number else { return };
        last.trailer.number.get_or_insert(number.clone());
        let in_display = self.unnumbered.iter().filter(|position| **position >= first).count();
        for position in
            std::mem::take(&mut self.unnumbered).into_iter().rev().take(in_display.max(covered(&number)))
        {
            self.found(position)
                .into_iter()
                .for_each(|found| _ = found.trailer.number.get_or_insert(number.clone()));
        }
    }

    fn line(&mut self, latex: &str, number: Option<&str>, line: &Line, first: usize) {
        match cases(latex) {
            None => self.row(latex, line, first),
            Some(all) => {
                for case in all {
                    self.row(&case.latex, &Line { follows_row: true, ..*line }, first);
                    self.trail(Trailer { is_restricted: case.is_restricted, ..Trailer::default() }, first);
                }
            }
        }
        self.trail(Trailer { number: number.map(str::to_owned), ..Trailer::default() }, first);
    }

    fn row(&mut self, latex: &str, line: &Line, first: usize) {
        for (position, part) in equations_in(latex).iter().enumerate() {
            let (body, trailer) = Trailer::cut(part);
            if first_printed(&body).is_some() {
                let has_stop = part.trim_end().ends_with('.') && !part.trim_end().ends_with("\\right.");
                let is_closed = has_stop || !trailer.is_empty() || part.trim_end().ends_with([',', ';']);
                self.part(body, is_closed, position == 0, line);
                self.items.extend(has_stop.then(|| Item::Prose(". ".to_owned())));
            }
            if !WORD.is_match(&self.prose) {
                self.trail(trailer, first);
            }
        }
    }

    fn part(&mut self, mut body: String, is_closed: bool, is_first: bool, line: &Line) {
        // A recogniser at times leaves a sign outside the mathematics.
        if ["=", "+"].contains(&self.prose.trim()) && !is_operator(first_printed(&body)) {
            body = format!("{} {body}", self.prose.trim());
        }
        let (is_adjacent, opening) = (!WORD.is_match(&self.prose), first_printed(&body));
        let is_short = self.prose.len() <= LONGEST_RUNNING_HEAD
            && !self.prose.contains(':')
            && self.is_extracted
            && line.is_display;
        let (is_equation, is_extracted) = (has_relation(&body), self.is_extracted);
        let last = self.last.filter(|_| is_first && self.formula.is_none()).and_then(|last| self.found(last));
        if let Some(last) = last {
            // A raised dot ends a sentence after a fraction, if another equation follows.
            if let Some(end) = last.lines.last_mut().filter(|_| is_equation && !is_operator(opening))
                && let Some(dot) = last_printed(end).filter(|unit| ["\\cdot", "·"].contains(&unit.text))
            {
                end.truncate(dot.start);
            }
            let is_waiting =
                last.lines.last().is_some_and(|end| is_operator(last_printed(end).map(|unit| unit.text)));
            let starts_anew = opening == Some("-") && is_equation && (last.is_closed || !line.is_display);
            let is_next_line = line.follows_row || is_extracted && line.is_display && last.is_display;
            let goes_on = match is_operator(opening) && !starts_anew {
                true => {
                    is_adjacent && (line.is_display || is_extracted || !last.is_closed)
                        || is_short && opening != Some("=")
                }
                false if is_waiting && is_short && !is_equation => true,
                false => {
                    is_adjacent
                        && (is_waiting
                            || !is_equation
                                && (is_next_line && !last.is_closed || unclosed(&last.latex()) > 0))
                }
            };
            if goes_on {
                last.lines.push(body);
                (last.is_closed, last.is_typed) = (is_closed, last.is_typed || line.is_typed);
                last.is_interrupted |= !is_adjacent;
                return self.prose.clear();
            }
        }
        let left = self
            .formula
            .take()
            .filter(|_| opening == Some("=") && (is_adjacent || self.prose.trim_start().starts_with('=')));
        if !is_equation {
            self.items.push(Item::Formula { latex: body.clone(), lead: self.prose.clone() });
            self.formula = Some(body).filter(|_| is_first);
            self.last = self.last.filter(|_| !line.is_display && is_adjacent && is_extracted);
            return self.prose.clear();
        }
        let is_explanation =
            self.prose.to_lowercase().trim_end_matches([' ', ',', ':', '\n']).ends_with("where");
        let last_explains = self
            .last
            .filter(|_| self.prose.trim().len() <= 4)
            .and_then(|last| self.found(last))
            .is_some_and(|last| last.is_explanation);
        let found = Found {
            lines: left.into_iter().chain([body]).collect(),
            trailer: Trailer::default(),
            place: line.place.clone(),
            is_display: line.is_display,
            is_typed: line.is_typed,
            is_interrupted: false,
            is_explanation: is_explanation || last_explains,
            sentence: Sentence::default(),
            is_closed,
        };
        self.run.extend(self.last.replace(self.items.len()));
        if !is_adjacent {
            self.run.clear();
        }
        self.unnumbered.extend((line.is_display || self.is_extracted).then_some(self.items.len()));
        self.items.push(Item::Equation(found));
        self.prose.clear();
    }
}

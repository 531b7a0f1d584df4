//! Gathers what a reader finds into blocks, in the same way for every format.

use std::mem::{replace, take};

use super::typed::{self, Atom, Content, Level, UNREADABLE};
use super::{Block, Format, Manuscript, Note, Piece, Place, RECOGNISE, Row, number, plural, table};
use crate::limits;

pub const CONVERT: &str = "turn them into Word's own equations: right-click one and choose \
    \"Convert to Office Math\" for all, or use Convert Equations on the MathType tab";

/// Mathematics that a file holds in a form that cannot be read.
#[derive(Clone, Copy)]
pub enum Opaque {
    Object,
    Picture,
}

#[derive(Default)]
pub struct Flow {
    open: Open,
    notes: Vec<Note>,
    /// For each kind of `Opaque`: how many, and where the first is.
    opaque: [Option<(usize, Place)>; 2],
    /// Places in all tables so far, which merged cells could otherwise multiply.
    cells: usize,
}

/// The blocks so far, and the paragraph that is being read.
#[derive(Default)]
pub struct Open {
    blocks: Vec<Block>,
    atoms: Vec<Atom>,
}

impl Flow {
    pub fn text(&mut self, text: &str, level: Level, place: &Place) {
        text.chars().for_each(|c| self.character(c, level, place));
    }

    pub fn character(&mut self, c: char, level: Level, place: &Place) {
        if !self.open.atoms.is_empty() || !c.is_whitespace() {
            self.open.atoms.push(Atom { content: Content::Character(c, level), place: place.clone() });
        }
    }

    pub fn math(&mut self, latex: String, place: &Place) {
        if !latex.is_empty() {
            self.open.atoms.push(Atom { content: Content::Math(latex), place: place.clone() });
        }
    }

    /// Leaves a mark, so that a formula with a hole in it is not taken for a whole one.
    pub fn opaque(&mut self, kind: Opaque, place: &Place) {
        self.count(kind, place);
        self.character(UNREADABLE, Level::Base, place);
    }

    pub fn count(&mut self, kind: Opaque, place: &Place) {
        self.opaque[kind as usize].get_or_insert((0, place.clone())).0 += 1;
    }

    pub fn note(&mut self, message: impl Into<String>, hint: &str, place: &Place) {
        if self.notes.len() < limits::ERRORS {
            self.notes.push(Note { message: message.into(), hint: hint.to_owned(), place: place.clone() });
        }
    }

    pub fn end_paragraph(&mut self) {
        let mut atoms = take(&mut self.open.atoms);
        if let Some(Block::Display { rows }) = self.open.blocks.last_mut()
            && let Some(row @ Row { number: None, .. }) = rows.last_mut()
            && let Some((number, length)) = number::leading_number(&atoms)
        {
            row.number = Some(number);
            atoms.drain(..length);
        }
        let Some(place) = atoms.iter().find(|atom| !atom.is_space()).map(|atom| atom.place.clone()) else {
            return;
        };
        let pieces = typed::pieces(&atoms);
        self.open.blocks.push(match &pieces[..] {
            [Piece::Text(text)] if is_numbered_title(text) => {
                let number = text.split(' ').next().unwrap_or("");
                Block::Heading {
                    text: text.clone(),
                    level: number.trim_end_matches('.').split('.').count(),
                    place,
                }
            }
            _ => Block::Paragraph { pieces, place },
        });
    }

    /// In Word, a paragraph of nothing but formulas and their number is how a display is made.
    pub fn end_paragraph_or_display(&mut self) {
        let Some((number, length)) = number::trailing_number(&self.open.atoms) else {
            return self.end_paragraph();
        };
        let pieces = typed::pieces(&self.open.atoms[..self.open.atoms.len() - length]);
        let Some(mut rows) = table::formulas(&pieces).filter(|rows| !rows.is_empty()) else {
            return self.end_paragraph();
        };
        self.open.atoms.clear();
        rows.last_mut().into_iter().for_each(|row| row.number = Some(number.clone()));
        self.display(rows);
    }

    pub fn display(&mut self, rows: Vec<Row>) {
        self.end_paragraph();
        if !rows.is_empty() {
            self.open.blocks.push(Block::Display { rows });
        }
    }

    /// What is read from here until `end_part` is kept apart, as a cell or a heading is.
    pub fn begin_part(&mut self) -> Open {
        take(&mut self.open)
    }

    pub fn end_part(&mut self, outer: Open) -> Vec<Block> {
        self.end_paragraph();
        replace(&mut self.open, outer).blocks
    }

    pub fn heading(&mut self, content: Vec<Block>, level: usize, place: &Place) {
        self.end_paragraph();
        let pieces = table::flatten(&content);
        let text: String = pieces.iter().map(spelt).collect();
        if !text.is_empty() {
            self.open.blocks.push(Block::Heading { text, level, place: place.clone() });
        }
        // A heading such as "Particular case: g(t) = …" also states something.
        if pieces.iter().any(|piece| matches!(piece, Piece::Math { latex, .. } if latex.contains('='))) {
            self.open.blocks.push(Block::Paragraph { pieces, place: place.clone() });
        }
    }

    pub fn table(&mut self, caption: &[Block], cells: Vec<Vec<table::Source>>, place: &Place) {
        self.end_paragraph();
        if table::is_layout(&cells) {
            return self.open.blocks.extend(table::unwrap(cells));
        }
        match table::spread(&cells, &mut self.cells) {
            Some(rows) => {
                let caption = table::flatten(caption);
                self.open.blocks.push(Block::Table { caption, rows, place: place.clone() });
            }
            None => self.note(
                format!("this table was not read: the tables pass the limit of {} cells", limits::CELLS),
                "verify the manuscript a chapter at a time",
                place,
            ),
        }
    }

    pub fn finish(mut self, format: Format) -> Manuscript {
        self.end_paragraph();
        let [objects, pictures] = self.opaque;
        let objects = objects.map(|(count, place)| Note {
            message: format!("{count} MathType or Equation Editor object{} cannot be read", plural(count)),
            hint: CONVERT.to_owned(),
            place,
        });
        let pictures = pictures.map(|(count, place)| Note {
            message: format!("{count} picture{} that may hold an equation cannot be read", plural(count)),
            hint: format!("type such equations again, or print to PDF and convert that with {RECOGNISE}"),
            place,
        });
        let notes = objects.into_iter().chain(pictures).chain(self.notes).collect();
        Manuscript { format, blocks: table::with_captions(self.open.blocks), notes }
    }
}

fn spelt(piece: &Piece) -> String {
    match piece {
        Piece::Text(text) => text.clone(),
        Piece::Math { latex, .. } => format!("${latex}$"),
    }
}

/// A line such as "7. PARTICULAR CASE", in a file that does not mark its headings.
fn is_numbered_title(text: &str) -> bool {
    let title = text.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
    text.starts_with(|c: char| c.is_ascii_digit())
        && text.len() < 80
        && title.strip_prefix(' ').is_some_and(|title| title.starts_with(char::is_uppercase))
        && !title.ends_with(['.', ',', ';'])
        && !title.contains('\n')
}

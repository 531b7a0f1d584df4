//! Tables: merged cells, captions, and tables that only lay equations out.

use super::number::equation_number;
use super::{Block, Cell, Piece, Row};
use crate::limits;

/// A cell as its file has it.
#[derive(Clone, Default)]
pub struct Source {
    pub content: Vec<Block>,
    /// How many more columns it covers.
    pub wider: usize,
    /// How many more rows it covers.
    pub taller: usize,
    /// Whether those rows leave it out, as in HTML, and do not hold an empty cell for it.
    pub displaces: bool,
    /// Whether it continues the cell above, as in Word.
    pub continues: bool,
}

pub fn flatten(blocks: &[Block]) -> Cell {
    let mut all = Vec::new();
    for block in blocks {
        if !all.is_empty() {
            all.push(Piece::Text(" ".to_owned()));
        }
        match block {
            Block::Heading { text, .. } => all.push(Piece::Text(text.clone())),
            Block::Paragraph { pieces, .. } => all.extend(pieces.iter().cloned()),
            Block::Display { rows } => all.extend(rows.iter().map(|row| Piece::Math {
                latex: row.latex.clone(),
                place: row.place.clone(),
                typed: row.typed,
            })),
            Block::Table { rows, .. } => all.extend(rows.iter().flatten().flatten().cloned()),
        }
    }
    all
}

/// The formulas of a line that holds nothing else but punctuation, "and" and "where".
pub fn formulas(pieces: &[Piece]) -> Option<Vec<Row>> {
    let mut rows = Vec::new();
    for piece in pieces {
        match piece {
            Piece::Math { latex, place, typed } => {
                rows.push(Row { latex: latex.clone(), number: None, place: place.clone(), typed: *typed });
            }
            Piece::Text(text) => {
                let mut words = text.split(|c: char| c.is_whitespace() || ",;.…".contains(c));
                if !words.all(|word| ["", "and", "where", "say"].contains(&word.to_lowercase().as_str())) {
                    return None;
                }
            }
        }
    }
    Some(rows)
}

fn number(cell: &Source) -> Option<String> {
    match &flatten(&cell.content)[..] {
        [Piece::Text(text)] => equation_number(text),
        [Piece::Math { latex, .. }] => equation_number(&latex.replace("\\left", "").replace("\\right", "")),
        _ => None,
    }
}

/// Whether the table is a mere frame, or holds only equations and their numbers.
pub fn is_layout(cells: &[Vec<Source>]) -> bool {
    let filled = || cells.iter().flatten().filter(|cell| !cell.content.is_empty());
    let is_equation = |cell: &Source| {
        formulas(&flatten(&cell.content)).is_some_and(|rows| rows.iter().any(|row| row.latex.contains('=')))
    };
    let is_numbered = |row: &Vec<Source>| {
        let mut filled = row.iter().filter(|cell| !cell.content.is_empty());
        let ends = [filled.next(), filled.next_back()];
        filled.next().is_none() && ends.into_iter().flatten().any(|cell| number(cell).is_some())
    };
    let has_numbers = cells.iter().any(is_numbered);
    filled().count() <= 1
        || filled().any(|cell| cell.content.iter().any(|block| matches!(block, Block::Table { .. })))
        || cells.iter().all(is_numbered)
        || filled().all(|cell| {
            let is_formula = || formulas(&flatten(&cell.content)).is_some();
            is_equation(cell) || number(cell).is_some() || (has_numbers && is_formula())
        })
}

/// The blocks that a layout table holds.
pub fn unwrap(cells: Vec<Vec<Source>>) -> Vec<Block> {
    let mut blocks = Vec::new();
    for row in cells {
        let (first, mut label) = (blocks.len(), None);
        for cell in row {
            if let Some(found) = number(&cell) {
                label = Some(found);
                continue;
            }
            for block in cell.content {
                let rows = match &block {
                    Block::Paragraph { pieces, .. } => formulas(pieces),
                    Block::Display { rows } => Some(rows.clone()),
                    _ => None,
                };
                match (rows, blocks[first..].last_mut()) {
                    (Some(more), Some(Block::Display { rows })) => rows.extend(more),
                    (Some(rows), _) if !rows.is_empty() => blocks.push(Block::Display { rows }),
                    _ => blocks.push(block),
                }
            }
        }
        let last = blocks[first..].iter_mut().rev().find_map(|block| match block {
            Block::Display { rows } => rows.last_mut(),
            _ => None,
        });
        if let Some(row) = last.filter(|_| label.is_some()) {
            row.number = label;
        }
    }
    blocks
}

/// Repeats each merged cell over its places. `used` counts towards the limit, long cells for more.
pub fn spread(cells: &[Vec<Source>], used: &mut usize) -> Option<Vec<Vec<Cell>>> {
    let mut rows: Vec<Vec<Cell>> = Vec::new();
    // For each column, how many more rows its last cell covers, and whether it displaces their cells.
    let mut covered: Vec<(usize, bool)> = Vec::new();
    let mut put = |row: &mut Vec<Cell>, cell: Cell| {
        let length = |piece: &Piece| match piece {
            Piece::Text(text) | Piece::Math { latex: text, .. } => text.len(),
        };
        *used += 1 + cell.iter().map(length).sum::<usize>() / 64;
        row.push(cell);
        (*used <= limits::CELLS).then_some(())
    };
    for sources in cells {
        let (mut row, mut sources) = (Vec::new(), sources.iter());
        let above = |column: usize| rows.last().and_then(|row| row.get(column)).cloned().unwrap_or_default();
        loop {
            while let Some((left @ 1.., true)) = covered.get_mut(row.len()) {
                *left -= 1;
                let cell = above(row.len());
                put(&mut row, cell)?;
            }
            let Some(source) = sources.next() else { break };
            let own = flatten(&source.content);
            for _ in 0..=source.wider {
                let column = row.len();
                covered.resize(covered.len().max(column + 1), (0, false));
                let left = covered[column].0;
                if own.is_empty() && (source.continues || left > 0) {
                    covered[column].0 = left.saturating_sub(1);
                    put(&mut row, above(column))?;
                } else {
                    covered[column] = (source.taller, source.displaces);
                    put(&mut row, own.clone())?;
                }
            }
        }
        rows.push(row);
    }
    rows.retain(|row| row.iter().any(|cell| !cell.is_empty()));
    Some(rows)
}

/// Gives each table without a caption the "Table 2: …" paragraph before it, or else the one after it.
pub fn with_captions(blocks: Vec<Block>) -> Vec<Block> {
    let mut all: Vec<Block> = Vec::new();
    let mut blocks = blocks.into_iter().peekable();
    while let Some(mut block) = blocks.next() {
        if let Block::Table { caption, .. } = &mut block
            && caption.is_empty()
            && let Some(found) = all.pop_if(|last| is_caption(last)).or_else(|| blocks.next_if(is_caption))
        {
            *caption = flatten(&[found]);
        }
        all.push(block);
    }
    all
}

fn is_caption(block: &Block) -> bool {
    let text = match block {
        Block::Heading { text, .. } => text,
        Block::Paragraph { pieces, .. } => match pieces.first() {
            Some(Piece::Text(text)) => text,
            _ => return false,
        },
        _ => return false,
    };
    let rest = ["Table", "TABLE", "Tab.", ":"].iter().find_map(|word| text.strip_prefix(word));
    // "Table 2 shows …" is a sentence.
    let title =
        rest.map(|rest| rest.trim_start_matches(|c: char| c.is_ascii_digit() || c == ' ' || c == '.'));
    title.is_some_and(|title| !title.starts_with(char::is_lowercase))
}

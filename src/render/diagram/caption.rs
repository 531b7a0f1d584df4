//! The writing in a state, beside an arrow or in the key, and the room that it takes.

use itertools::Itertools;
use kurbo::Size;

use crate::model::State;
use crate::render::label::{Level, label_runs};
use crate::render::layout::Layout;
use crate::render::math::{self, Glyph, Math, Row, text_width};
use crate::render::runs::{Run, runs};
use crate::render::{Style, latex_label, latex_math};
use crate::syntax::Expr;

/// In points, as are all lengths of a picture.
pub const FONT_SIZE: f64 = 10.0;
pub const LINE_HEIGHT: f64 = 12.5;
/// In ems. A state's label is broken at a space beyond the first; anything is cut off beyond the second.
const LABEL_LINE: f64 = 5.5;
const WIDEST: f64 = 24.0;
const MOST_LINES: usize = 6;

#[derive(Clone)]
pub struct Caption {
    pub lines: Vec<Line>,
}

#[derive(Clone)]
pub struct Line {
    pub runs: Vec<Run>,
    pub latex: String,
    width: f64,
}

impl Line {
    fn formula(mut row: Row) -> Line {
        let mut used = 0.0;
        if let Some(end) = row.iter().position(|item| {
            used += item.width();
            used > WIDEST
        }) {
            row.splice(end.., [Math::Glyph(Glyph::Ellipsis)]);
        }
        Line { runs: runs(&row), latex: format!("${}$", latex_math::spell(&row)), width: math::width(&row) }
    }

    fn label(label: &str) -> Line {
        let most = (2.0 * WIDEST) as usize;
        let label =
            label.char_indices().nth(most).map_or(label.to_owned(), |(end, _)| format!("{}…", &label[..end]));
        let runs = label_runs(&label)
            .into_iter()
            .map(|(level, text)| Run { level, text, is_italic: false })
            .collect_vec();
        let width = |run: &Run| text_width(&run.text) * if run.level == Level::Base { 1.0 } else { 0.8 };
        Line { width: runs.iter().map(width).sum(), latex: latex_label(&label), runs }
    }
}

impl Caption {
    pub fn words(words: &str) -> Caption {
        Caption { lines: vec![Line::label(words)] }
    }

    /// On one line, between commas. Fractions get a slash.
    pub fn formulas(formulas: impl Iterator<Item = Expr>, style: Style) -> Caption {
        let rows = formulas.map(|formula| Layout { style, widest: 0.0 }.row(&formula));
        let row = Itertools::intersperse(rows, vec![Math::Glyph(Glyph::Comma)]).flatten().collect();
        Caption { lines: vec![Line::formula(row)] }
    }

    /// The name, and below it the label.
    pub fn state(state: &State, style: Style) -> Caption {
        let mut texts: Vec<String> = Vec::new();
        for word in state.label.iter().flat_map(|label| label.split_whitespace()) {
            let is_in_script = |text: &str| text.matches('{').count() > text.matches('}').count();
            match texts.last_mut() {
                Some(last)
                    if is_in_script(last) || Line::label(&format!("{last} {word}")).width <= LABEL_LINE =>
                {
                    last.extend([" ", word])
                }
                _ => texts.push(word.to_owned()),
            }
            if texts.len() > MOST_LINES {
                texts[MOST_LINES] = "…".to_owned();
                break;
            }
        }
        let name = Line::formula(style.name(&state.name.text));
        Caption { lines: [name].into_iter().chain(texts.iter().map(|text| Line::label(text))).collect() }
    }

    pub fn size(&self) -> Size {
        let width = self.lines.iter().map(|line| line.width).fold(0.0, f64::max);
        Size::new(width * FONT_SIZE, self.lines.len() as f64 * LINE_HEIGHT)
    }
}

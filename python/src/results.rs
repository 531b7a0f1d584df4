//! The results that Python holds on to, and writes out when asked.

use pyo3::prelude::*;
use regenpoint::{Table, Typesetting, Value};

use crate::call::interruptible;

#[pyclass(frozen, module = "regenpoint._engine")]
pub struct Document(pub regenpoint::Document);

#[pymethods]
impl Document {
    fn write(&self, py: Python, format: String, fragment: bool, columns: u8) -> PyResult<Vec<u8>> {
        let (document, typesetting) =
            (self.0.clone(), Typesetting::default().fragment(fragment).columns(columns));
        interruptible(py, move || {
            Ok(match format.as_str() {
                "latex" => document.latex(&typesetting).into(),
                "docx" => document.docx()?,
                "html" => document.html(&typesetting).into(),
                _ => document.text().into(),
            })
        })
    }
}

#[pyclass(frozen, module = "regenpoint._engine")]
pub struct Picture(pub regenpoint::Picture);

#[pymethods]
impl Picture {
    /// The SVG, the `tikzpicture`, the whole LaTeX file, and the notes.
    fn parts(&self) -> (&str, &str, String, Vec<String>) {
        (&self.0.svg, &self.0.tikz, self.0.latex(), self.0.notes.clone())
    }

    fn png(&self, py: Python) -> PyResult<Vec<u8>> {
        let picture = self.0.clone();
        interruptible(py, move || picture.png())
    }
}

/// Each column with its name; the row, the column and the reason of each cell without a value; and the estimated error.
pub type Columns = (Vec<(String, Vec<f64>)>, Vec<(usize, String, String)>, Option<f64>);

pub fn columns(table: &Table) -> Columns {
    let (mut columns, mut invalid) = (Vec::new(), Vec::new());
    for (index, name) in table.columns.iter().enumerate() {
        let cells = || table.rows.iter().map(|row| row[index].as_ref());
        columns.push((name.clone(), cells().map(|cell| cell.map_or(f64::NAN, Value::to_f64)).collect()));
        invalid.extend(
            cells()
                .enumerate()
                .filter_map(|(row, cell)| Some((row, name.clone(), cell.err()?.message().to_owned()))),
        );
    }
    (columns, invalid, table.error)
}

//! The native half of the Python package. `regenpoint/_engine.pyi` lists it, and the Python files give it its shape.

mod call;
mod model;
mod results;

use pyo3::prelude::*;

#[pymodule]
mod _engine {
    use std::ffi::OsString;

    use pyo3::prelude::*;
    use regenpoint::{Example, Limits};

    use crate::call::{interruptible, raised};
    #[pymodule_export]
    use crate::model::Model;
    #[pymodule_export]
    use crate::results::{Document, Picture};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn examples() -> Vec<(&'static str, Option<String>)> {
        Example::all().map(|example| (example.name, example.title())).collect()
    }

    #[pyfunction]
    fn example(name: &str) -> PyResult<&'static str> {
        Example::find(name).map(|example| example.text).map_err(raised)
    }

    #[pyfunction]
    fn decode(bytes: &[u8]) -> PyResult<String> {
        regenpoint::decode(bytes).map_err(raised)
    }

    #[pyfunction]
    fn import_drn(py: Python, name: String, bytes: Vec<u8>, down: String) -> PyResult<(String, Vec<String>)> {
        let imported =
            interruptible(py, move || regenpoint::import(&name, &bytes, &down, Limits::default()))?;
        Ok((imported.text, imported.notes))
    }

    #[pyfunction]
    fn run_command(py: Python, arguments: Vec<OsString>) -> u8 {
        py.detach(|| regenpoint::run_command(arguments))
    }
}

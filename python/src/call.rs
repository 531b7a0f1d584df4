//! Calls the library from Python: without the interpreter's lock, open to Ctrl-C, and with errors as exceptions.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use regenpoint::{Error, Limits, Monitor, Result};
use serde::Serialize;

/// How often a waiting call looks for Ctrl-C.
const INTERVAL: Duration = Duration::from_millis(50);

/// Python sees signals only on its own thread, so that thread waits while another works.
pub fn interruptible<T: Send + 'static>(
    py: Python,
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> PyResult<T> {
    let (monitor, (sender, receiver)) = (Monitor::default(), channel());
    let watched = monitor.clone();
    std::thread::Builder::new().spawn(move || drop(sender.send(watched.run(work))))?;
    py.detach(move || {
        loop {
            match receiver.recv_timeout(INTERVAL) {
                Ok(outcome) => return outcome.map_err(raised),
                Err(RecvTimeoutError::Timeout) => {
                    Python::attach(|py| py.check_signals()).inspect_err(|_| monitor.cancel())?
                }
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(PyRuntimeError::new_err("regenpoint met a fault of its own"));
                }
            }
        }
    })
}

pub fn raised(error: Error) -> PyErr {
    let problems: Vec<_> = error.problems().take(Limits::PROBLEMS).collect();
    Python::attach(|py| {
        let made =
            py.import("regenpoint._errors")?.call_method1("from_json", (json(&(error.kind(), problems)),))?;
        Ok(PyErr::from_value(made))
    })
    .unwrap_or_else(|failure| failure)
}

pub fn json(data: &impl Serialize) -> String {
    serde_json::to_string(data).expect("the keys of results are strings")
}

//! The options that all commands share: where the model comes from, and where the result goes.

use std::path::{Path, PathBuf};

use serde::Serialize;

use super::{Status, diagnostics, input, output};
use crate::{Arithmetic, Error, Limits, Model, Result};

#[derive(clap::Args, Debug)]
pub struct Shared {
    /// The model file, or - for standard input
    pub file: PathBuf,
    /// Give a parameter a value, such as a=1/20 (repeatable)
    #[arg(long, value_name = "NAME=VALUE")]
    pub set: Vec<String>,
    /// Show only this measure (repeatable)
    #[arg(long, value_name = "NAME")]
    pub measure: Vec<String>,
    /// Use the laws and values of a named case
    #[arg(long, value_name = "NAME")]
    pub case: Option<String>,
    /// Write the result to a file
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Terms of a closed form
    #[arg(long, value_name = "N", help_heading = "Limits", default_value_t = Limits::default().terms)]
    pub max_terms: usize,
    /// States, also after clocks are expanded into phases [default: 200000, or 3000000 in floating point]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    pub max_states: Option<usize>,
    /// Arcs of a large chain
    #[arg(long, value_name = "N", help_heading = "Limits", default_value_t = Limits::default().arcs)]
    pub max_arcs: usize,
    /// Numbers that an elimination in floating point holds
    #[arg(long, value_name = "N", help_heading = "Limits", default_value_t = Limits::default().fill)]
    pub max_fill: usize,
    /// Steps of passages through non-regenerative states
    #[arg(long, value_name = "N", help_heading = "Limits", default_value_t = Limits::default().passages)]
    pub max_passages: usize,
    /// Points of a sweep, a plot or a transient
    #[arg(long, value_name = "N", help_heading = "Limits", default_value_t = Limits::default().points)]
    pub max_points: usize,
}

/// The choice between exact arithmetic and floating point.
#[derive(clap::Args, Debug)]
pub struct Choice {
    /// Work exactly, however long it takes; in time, give fractions [default: while that takes a moment]
    #[arg(long, conflicts_with = "float")]
    pub exact: bool,
    /// Work in sparse floating point, however small the model is
    #[arg(long)]
    float: bool,
}

impl Choice {
    pub fn load(&self, shared: &Shared) -> Result<Model> {
        Ok(shared.load()?.with_arithmetic(match (self.exact, self.float) {
            (true, _) => Arithmetic::Exact,
            (_, true) => Arithmetic::Float,
            _ => Arithmetic::Automatic,
        }))
    }
}

/// `--max-states` holds for every method.
pub fn set_states(limits: &mut Limits, most: Option<usize>) {
    if let Some(most) = most {
        (limits.states, limits.sparse_states) = (most, most);
    }
}

impl Shared {
    /// Reads and checks the model, prints its warnings, and applies the options.
    pub fn load(&self) -> Result<Model> {
        self.read(&self.file)?.with_settings(self.case.as_deref(), &self.set)?.with_measures(&self.measure)
    }

    /// The same for any file, with no option applied but the limits.
    pub fn read(&self, file: &Path) -> Result<Model> {
        output::check_target(self.output.as_deref(), file)?;
        let ((name, bytes), mut limits) = (input::read(file)?, Limits::default());
        limits.terms = self.max_terms;
        set_states(&mut limits, self.max_states);
        limits.arcs = self.max_arcs;
        limits.fill = self.max_fill;
        limits.passages = self.max_passages;
        limits.points = self.max_points;
        let model = Model::read(&name, &bytes, limits)?;
        diagnostics::report_warnings(model.warnings());
        Ok(model)
    }

    /// The format that was asked for, else the one that the extension of `-o` names, else `usual`.
    pub fn format_among<F: clap::ValueEnum>(&self, chosen: Option<F>, usual: F) -> Result<F> {
        let (None, Some(extension)) = (&chosen, self.extension()) else { return Ok(chosen.unwrap_or(usual)) };
        F::from_str(&extension, true).map_err(|_| {
            let names = F::value_variants()
                .iter()
                .filter_map(|format| Some(format.to_possible_value()?.get_name().to_owned()));
            Error::new(format!("this command does not write .{extension} files"))
                .hint(format!("its formats are {}", names.collect::<Vec<_>>().join(", ")))
        })
    }

    /// The extension of the `-o` file, in lower case.
    pub fn extension(&self) -> Option<String> {
        Some(self.output.as_ref()?.extension()?.to_string_lossy().to_lowercase())
    }

    pub fn write(&self, result: impl AsRef<[u8]>) -> Result<Status> {
        output::write(self.output.as_deref(), result.as_ref()).map(|()| Status::Success)
    }

    pub fn write_json(&self, result: &impl Serialize) -> Result<Status> {
        let json = serde_json::to_string_pretty(result).map_err(|cause| Error::new(cause.to_string()))?;
        self.write(json + "\n")
    }
}

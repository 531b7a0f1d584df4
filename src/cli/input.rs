//! The options that all commands share, and the loading of a model.

use std::io::Read;
use std::path::{Path, PathBuf};

use super::diagnostics;
use crate::algebra::Rational;
use crate::error::{Error, Result, Span};
use crate::limits::{self, Limits};
use crate::model::{self, Model, ParamId, Setting};
use crate::syntax::{self, canonical};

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
    /// States, also after clocks are expanded into phases
    #[arg(long, value_name = "N", help_heading = "Limits", default_value_t = Limits::default().states)]
    pub max_states: usize,
    /// Steps of passages through non-regenerative states
    #[arg(long, value_name = "N", help_heading = "Limits", default_value_t = Limits::default().passages)]
    pub max_passages: usize,
    /// Points of a sweep, a plot or a transient
    #[arg(long, value_name = "N", help_heading = "Limits", default_value_t = Limits::default().points)]
    pub max_points: usize,
}

pub struct Loaded {
    pub model: Model,
    pub setting: Setting,
    /// The values given with `--set`.
    pub sets: Vec<(String, Rational)>,
}

impl Shared {
    pub fn limits(&self) -> Limits {
        Limits {
            terms: self.max_terms,
            states: self.max_states,
            passages: self.max_passages,
            points: self.max_points,
        }
    }

    /// Reads and checks the model, prints its warnings, and applies the options.
    pub fn load(&self) -> Result<Loaded> {
        super::output::check_target(self.output.as_deref(), &self.file)?;
        let source = read(&self.file)?;
        let model = Model::parse(source, &self.limits())?;
        diagnostics::report_warnings(&model.warnings);
        let sets = self.set.iter().map(|set| assignment(set)).collect::<Result<Vec<_>>>()?;
        let setting = model.setting(self.case.as_deref(), &sets, self.limits())?;
        self.measures(&model, &["R"])?;
        Ok(Loaded { model, setting, sets })
    }

    /// The measures named with `--measure`, or else all of the model's. `also` may be named too.
    pub fn measures(&self, model: &Model, also: &[&str]) -> Result<Vec<String>> {
        let mut known: Vec<_> = model.measures.iter().map(|measure| measure.name.text.clone()).collect();
        if self.measure.is_empty() {
            return Ok(known);
        }
        known.extend(also.iter().map(|name| name.to_string()));
        let mut chosen = Vec::new();
        for name in self.measure.iter().flat_map(|list| list.split(',')).map(|name| canonical(name.trim())) {
            if name == "R" && !known.contains(&name) {
                return Err(
                    Error::new("`R` is a function of time").hint("`regenpoint transient` gives its values")
                );
            } else if !known.contains(&name) {
                return Err(model::unknown("measure", &name, known.iter()));
            } else if !chosen.contains(&name) {
                chosen.push(name);
            }
        }
        Ok(chosen)
    }
}

/// The text of a file or of standard input. Later errors show their places in it.
pub fn read(path: &Path) -> Result<&'static str> {
    let from_stdin = path == Path::new("-");
    let name = if from_stdin { "<stdin>".to_owned() } else { path.display().to_string() };
    if !from_stdin && path.is_dir() {
        return Err(
            Error::new(format!("{name} is a folder")).hint("name a model file in it, such as model.rgp")
        );
    }
    let (mut bytes, most) = (Vec::new(), limits::FILE_SIZE as u64 + 1);
    let outcome = match from_stdin {
        true => std::io::stdin().take(most).read_to_end(&mut bytes),
        false => std::fs::File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes)),
    };
    outcome.map_err(|cause| unreadable(path, &cause))?;
    if bytes.len() > limits::FILE_SIZE {
        return Err(limits::file_too_large());
    }
    Ok(diagnostics::remember_source(name, syntax::decode(&bytes)?))
}

fn unreadable(path: &Path, cause: &std::io::Error) -> Error {
    if cause.kind() != std::io::ErrorKind::NotFound {
        return Error::new(format!("cannot read {}: {cause}", path.display()));
    }
    // Windows hides the `.txt` that Notepad adds.
    let longer = [".rgp", ".txt"].map(|ending| format!("{}{ending}", path.display()));
    let hint = match longer.iter().find(|name| Path::new(name).is_file()) {
        Some(name) => format!("did you mean {name}?"),
        None => "`regenpoint examples` lists the models that you can start from".to_owned(),
    };
    Error::new(format!("there is no file {}", path.display())).hint(hint)
}

/// `a=1/20`
fn assignment(text: &str) -> Result<(String, Rational)> {
    let (name, value) = text.split_once('=').ok_or_else(|| {
        Error::new(format!("`--set {text}` gives no value"))
            .hint("write it without spaces, as in --set a=0.05")
    })?;
    Ok((name.trim().to_owned(), number(value).map_err(|error| in_option(error, &format!("--set {text}")))?))
}

/// A number in an option, in any form that a model file takes.
pub fn number(text: &str) -> Result<Rational> {
    let value = syntax::parse_expr(text).and_then(|formula| model::constant(&formula));
    value.map_err(without_place)
}

/// `0.01..0.2`
pub fn interval(text: &str) -> Result<(Rational, Rational)> {
    let ends = text.split_once("..").or(text.split_once('…'));
    let (low, high) = ends.ok_or_else(|| Error::new("expected a range").hint("for example: 0.01..0.2"))?;
    let (low, high) = (number(low)?, number(high)?);
    if low < high {
        Ok((low, high))
    } else {
        Err(Error::new("this range is empty").hint("write the lower end first"))
    }
}

/// A parameter that an option names.
pub fn parameter(model: &Model, name: &str) -> Result<ParamId> {
    let name = canonical(name.trim());
    model
        .param(&name)
        .ok_or_else(|| model::unknown("parameter", &name, model.params.iter().map(|param| &param.name.text)))
}

/// Makes every parameter a number, but for those named.
pub fn keep_only(model: &Model, setting: &mut Setting, names: &[String]) -> Result<()> {
    let kept = names.iter().map(|name| parameter(model, name)).collect::<Result<Vec<_>>>()?;
    for (id, param) in model.params.iter().enumerate() {
        setting.fixed[id] = !kept.contains(&id);
        if setting.fixed[id] && setting.values[id].is_none() {
            return Err(Error::new(format!("the parameter `{}` has no value", param.name))
                .at(param.name.span)
                .hint(if kept.is_empty() {
                    "give it one with --set"
                } else {
                    "give it one with --set, or add it to --keep"
                }));
        }
    }
    Ok(())
}

/// Says which option an error is about. Its place is not one in the model's file.
pub fn in_option(error: Error, option: &str) -> Error {
    let mut error = without_place(error);
    error.diagnostics.iter_mut().for_each(|d| d.message = format!("in `{option}`: {}", d.message));
    error
}

fn without_place(mut error: Error) -> Error {
    error.diagnostics.iter_mut().for_each(|diagnostic| diagnostic.span = Span::default());
    error
}

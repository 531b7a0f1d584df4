//! `export` and `import`: exchange with PRISM, Storm and SymPy.

use std::borrow::Cow;
use std::io::Read;

use super::model::{Model, decoded, keep_only};
use crate::error::{Error, ErrorKind, Result};
use crate::exchange;
use crate::limits::{self, Limits};
use crate::solve::Symbols;
use crate::syntax::drn;

/// What [`Model::export`] writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExportFormat {
    /// The PRISM language, which Storm reads too.
    Prism,
    /// Storm's explicit format.
    Drn,
    /// The closed forms as a Python script.
    Sympy,
}

/// A model in another language.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Converted {
    pub text: String,
    /// What had to change on the way.
    pub notes: Vec<String>,
}

impl Model {
    /// Writes the model for PRISM or Storm, or its closed forms for SymPy. Parameters that are not fixed stay symbols.
    ///
    /// ```
    /// # let model = regenpoint::Example::find("series-standby-geometric")?.model()?;
    /// assert!(model.export(regenpoint::ExportFormat::Prism)?.text.contains("dtmc"));
    /// # Ok::<(), regenpoint::Error>(())
    /// ```
    pub fn export(&self, format: ExportFormat) -> Result<Converted> {
        self.exported(format, false)
    }

    /// The same with every parameter at its value. See [`import`] for an example.
    pub fn export_values(&self, format: ExportFormat) -> Result<Converted> {
        self.exported(format, true)
    }

    fn exported(&self, format: ExportFormat, at_values: bool) -> Result<Converted> {
        self.job(|model, mut setting| {
            if at_values {
                keep_only(model, &mut setting, &[])?;
            }
            let symbols = Symbols::new(model, &setting)?;
            let (text, notes) = match format {
                ExportFormat::Prism => exchange::prism(&symbols)?,
                ExportFormat::Drn => exchange::drn(&symbols)?,
                ExportFormat::Sympy => exchange::sympy(&symbols, &setting.values, &self.chosen_names(&[])?)?,
            };
            Ok(Converted { text, notes })
        })
    }
}

/// Turns a Markov chain in Storm's DRN format into the text of a model. The bytes may be packed by gzip.
/// `down` is the label of its down states, or with `!` before it that of its up states.
///
/// ```
/// use regenpoint::{Example, ExportFormat, Limits, Model};
///
/// let model = Example::find("series-standby-geometric")?.model()?;
/// let drn = model.export_values(ExportFormat::Drn)?.text;
/// let again: Model = regenpoint::import("chain.drn", drn.as_bytes(), "down", Limits::default())?.text.parse()?;
/// assert_eq!(again.eval("A")?, model.eval("A")?);
/// # Ok::<(), regenpoint::Error>(())
/// ```
pub fn import(name: &str, bytes: &[u8], down: &str, limits: Limits) -> Result<Converted> {
    let source = decoded(name, &unpacked(bytes)?)?;
    let imported =
        drn::parse(&source.text, &limits).and_then(|chain| exchange::import(&chain, down, &limits));
    let (text, notes) = imported.map_err(|error| error.of_kind(ErrorKind::Input).within(&source))?;
    Ok(Converted { text, notes })
}

fn unpacked(bytes: &[u8]) -> Result<Cow<'_, [u8]>> {
    if !bytes.starts_with(&[0x1f, 0x8b]) {
        return Ok(bytes.into());
    }
    let (mut text, most) = (Vec::new(), limits::LONG_FILE_SIZE);
    flate2::read::MultiGzDecoder::new(bytes).take(most as u64 + 1).read_to_end(&mut text).map_err(
        |cause| {
            Error::new(format!("this gzip file is damaged: {cause}"))
                .hint("check that the file is complete")
                .of_kind(ErrorKind::Input)
        },
    )?;
    if text.len() > most { Err(limits::chain_too_large()) } else { Ok(text.into()) }
}

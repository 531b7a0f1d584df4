//! The jobs that the page asks for. `web/src/protocol.ts` has the same types for TypeScript.

use regenpoint::{
    DeriveOptions, Document, Error, Example, Level, Limits, Model, Picture, PlotOptions, Problem,
    ReportOptions, Result, Typesetting, Value, Verification,
};
use serde::Deserialize;
use serde_json::json;

/// Significant digits of a value in the table, and of a parameter beside its slider.
const VALUE_DIGITS: u32 = 6;
const PARAMETER_DIGITS: u32 = 12;

#[derive(Deserialize)]
pub struct Request {
    #[serde(default)]
    text: String,
    case: Option<String>,
    #[serde(default)]
    set: Vec<String>,
    #[serde(default)]
    measures: Vec<String>,
    /// The words of `--notation`.
    #[serde(default)]
    notation: Vec<String>,
    /// The names of the files that come with the request.
    #[serde(default)]
    files: Vec<String>,
    job: Job,
}

#[derive(Deserialize)]
#[serde(tag = "name", rename_all = "kebab-case")]
enum Job {
    Examples,
    /// The text of the one file, whatever its encoding.
    Decode,
    Outline,
    Diagram,
    Values,
    Working,
    ClosedForms {
        all: bool,
    },
    Plot {
        vary: Vec<String>,
        at: Option<String>,
        log: bool,
    },
    Verify,
    Download {
        what: Download,
    },
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Download {
    ReportWord,
    BriefWord,
    VerdictsWord,
    ReportLatex,
    ReportHtml,
    DiagramSvg,
    DiagramPng,
    DiagramLatex,
}

/// A file's name and bytes.
type Upload<'a> = (&'a str, &'a [u8]);

pub enum Answer {
    Data(serde_json::Value),
    File(Vec<u8>),
}

pub fn shown(problems: impl Iterator<Item = Problem>) -> Vec<Problem> {
    problems.take(Limits::PROBLEMS).collect()
}

pub fn answer(request: Request, files: &[Vec<u8>]) -> Result<Answer> {
    let model = || {
        Model::read("model", request.text.as_bytes(), Limits::default())?
            .with_settings(request.case.as_deref(), &request.set)?
            .with_notation(&request.notation)?
            .with_measures(&request.measures)
    };
    let typesetting = Typesetting::default();
    let typeset = |document: &Document| json!({ "html": document.html(&typesetting), "mathml": document.html(&typesetting.clone().fragment(true)) });
    let drawn =
        |picture: Picture| json!({ "svg": picture.svg, "latex": picture.latex(), "notes": picture.notes });
    let derived = |options: DeriveOptions| model()?.derive_document(&options);
    let uploads: Vec<Upload> =
        request.files.iter().map(String::as_str).zip(files.iter().map(Vec::as_slice)).collect();
    Ok(Answer::Data(match &request.job {
        Job::Examples => Example::all().map(example).collect(),
        Job::Decode => regenpoint::decode(files.first().map_or(&[], Vec::as_slice))?.into(),
        Job::Outline => outline(&model()?),
        Job::Diagram => drawn(model()?.diagram()?),
        Job::Values => model()?.values()?.measures.iter().map(|(name, found)| value(name, found)).collect(),
        Job::Working => typeset(&derived(DeriveOptions::default().level(Some(Level::Symbols)))?),
        Job::ClosedForms { all } => {
            typeset(&derived(DeriveOptions::default().level(Some(Level::Parameters)).short(!all))?)
        }
        Job::Plot { vary, at, log } => {
            drawn(model()?.plot(&PlotOptions::default().vary(vary.clone()).at(at.clone()).log(*log))?)
        }
        Job::Verify => {
            let verification = verify(&model()?, &uploads)?;
            json!({ "summary": verification.summary, "document": typeset(&verification.document) })
        }
        Job::Download { what } => return download(&model()?, what, &uploads).map(Answer::File),
    }))
}

/// Judges the manuscript among the uploads, or without one the model's own claims.
fn verify(model: &Model, uploads: &[Upload]) -> Result<Verification> {
    let is_whole = |(name, bytes): &&Upload| {
        name.to_lowercase().ends_with(".docx") || String::from_utf8_lossy(bytes).contains(r"\begin{document}")
    };
    let (name, bytes) = match (uploads, &uploads.iter().filter(is_whole).collect::<Vec<_>>()[..]) {
        ([], _) => return model.verify(),
        ([only], _) | (_, &[only]) => only,
        _ => {
            let hint = "drop one manuscript at a time, with the files that it includes";
            return Err(Error::new("it is not clear which of these files is the manuscript").hint(hint));
        }
    };
    // A browser does not say from which folder a file came.
    let included = |path: &str| uploads.iter().find(|(name, _)| path.rsplit('/').next() == Some(name));
    model.verify_paper(name, bytes, |path| included(path).map(|(_, bytes)| bytes.to_vec()))
}

fn example(example: Example) -> serde_json::Value {
    json!({ "group": example.group, "name": example.name, "title": example.title(), "text": example.text })
}

fn outline(model: &Model) -> serde_json::Value {
    let parameters = model.parameters().into_iter().map(|parameter| {
        let value = parameter.value.map(|value| Value::Exact(value).decimal(PARAMETER_DIGITS));
        json!({ "name": parameter.name, "value": value, "description": parameter.description, "whole": parameter.is_size })
    });
    json!({
        "title": model.title(),
        "parameters": parameters.collect::<Vec<_>>(),
        "measures": model.measures().collect::<Vec<_>>(),
        "cases": model.cases().collect::<Vec<_>>(),
        "warnings": shown(model.warnings()),
    })
}

fn value(name: &str, value: &Value) -> serde_json::Value {
    json!({ "name": name, "decimal": value.decimal(VALUE_DIGITS), "value": value })
}

fn download(model: &Model, what: &Download, uploads: &[Upload]) -> Result<Vec<u8>> {
    let (options, typesetting) = (ReportOptions::default(), &Typesetting::default());
    Ok(match what {
        Download::ReportWord => model.report(&options)?.docx()?,
        Download::BriefWord => model.report(&options.brief(true))?.docx()?,
        Download::VerdictsWord => verify(model, uploads)?.document.docx()?,
        Download::ReportLatex => model.report(&options)?.latex(typesetting).into(),
        Download::ReportHtml => model.report(&options.verdicts_first(true))?.html(typesetting).into(),
        Download::DiagramSvg => model.diagram()?.svg.into(),
        Download::DiagramPng => model.diagram()?.png()?,
        Download::DiagramLatex => model.diagram()?.latex().into(),
    })
}

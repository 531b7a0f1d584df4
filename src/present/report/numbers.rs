//! The numerical section: the measures' values, and the model's own tables and figures.

use itertools::Itertools;

use super::Report;
use crate::algebra::Rational;
use crate::error::{Error, Result};
use crate::model::{Exhibit, Instance, Model, Scope, Setting};
use crate::present::derivation::Length;
use crate::render::decimal::{exactly, rounded};
use crate::render::{Block, Document, Inline, plot};
use crate::solve::{Value, evaluate};
use crate::study::exhibit::{Grid, Numbers};
use crate::syntax::{Expr, Name};

const DIGITS: u32 = 6;
const NO_VALUE: &str = "–";

/// `-1.5e-7` as it is printed.
fn typeset(decimal: &str) -> String {
    if decimal.starts_with("unknown") {
        return "unknown".to_owned();
    }
    let Some((mantissa, exponent)) = decimal.split_once('e') else {
        return decimal.replace('-', "−").replace("inf", "∞");
    };
    let raised =
        |c: char| c.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize)).unwrap_or('⁻');
    format!("{}×10{}", typeset(mantissa), exponent.chars().map(raised).collect::<String>())
}

pub(super) fn number(value: &Rational) -> String {
    typeset(&exactly(value))
}

fn equality(name: Expr, value: &Rational) -> [Inline; 2] {
    [Inline::Math(name), Inline::text(format!("\u{A0}=\u{A0}{}", number(value)))]
}

fn places(decimal: &str) -> usize {
    decimal.split_once('.').map_or(0, |(_, places)| places.len())
}

/// Exact values with zeros added, so that their points line up.
fn coordinates(values: &[Rational]) -> Vec<String> {
    let short = |value| {
        Some(exactly(value))
            .filter(|text| !text.contains('/'))
            .unwrap_or_else(|| rounded(&Value::Exact(value.clone()), DIGITS))
    };
    let texts = values.iter().map(short).collect_vec();
    let most = texts.iter().map(|text| places(text)).max().unwrap_or(0);
    let padded = |text: &String| match most - places(text) {
        missing if missing == 0 || text.contains('e') => typeset(text),
        missing => {
            typeset(&format!("{text}{}{}", if missing == most { "." } else { "" }, "0".repeat(missing)))
        }
    };
    texts.iter().map(padded).collect()
}

/// A way to print values with the same number of places, if they are of like size and their digits reach that far.
fn common_format<'a>(
    values: impl Iterator<Item = &'a Result<Value>> + Clone,
) -> impl Fn(&Result<Value>) -> String {
    let sizes = values
        .clone()
        .flatten()
        .map(|value| value.to_f64().abs())
        .filter(|size| size.is_normal())
        .map(f64::log10);
    let (least, most) = sizes.minmax().into_option().unwrap_or((0.0, 0.0));
    let is_known =
        values.flatten().all(|value| !matches!(value, Value::Approximate { digits: 1..DIGITS, .. }));
    let places = (is_known && most - least < 3.5 && (-4.0..6.0).contains(&most))
        .then(|| (f64::from(DIGITS) - 1.0 - most.floor()) as usize);
    move |value| match (value, places) {
        (Ok(value @ (Value::Exact(_) | Value::Approximate { digits: 1.., .. })), Some(places)) => {
            typeset(&format!("{:.places$}", value.to_f64() + 0.0))
        }
        (Ok(value), _) => typeset(&rounded(value, DIGITS)),
        (Err(_), _) => NO_VALUE.to_owned(),
    }
}

fn cell(text: impl Into<String>) -> Vec<Inline> {
    vec![Inline::text(text)]
}

impl Report<'_, '_> {
    fn model(&self) -> &Model {
        self.derivation.symbols.model
    }

    pub(super) fn setting_in(&self, case: Option<usize>) -> Result<Setting> {
        let case = case.or(self.setting.case).map(|case| self.model().cases[case].name.text.as_str());
        self.model().setting(case, self.sets, self.setting.limits)
    }

    pub(super) fn add_numbers(&self, document: &mut Document) -> Result<()> {
        let mut section = Document::default();
        self.add_values(&mut section)?;
        let exhibits = &self.model().exhibits;
        let is_drawn =
            |name: &Name| exhibits.iter().any(|other| other.is_figure && other.measures.contains(name));
        // A journal does not print the same numbers twice.
        let is_printed = |exhibit: &&Exhibit| {
            self.length == Length::Full || exhibit.is_figure || !exhibit.measures.iter().all(is_drawn)
        };
        for exhibit in exhibits.iter().filter(is_printed) {
            self.add_exhibit(&mut section, exhibit).map_err(|error| error.at(exhibit.span))?;
        }
        if !section.blocks.is_empty() {
            document.heading(1, "Numerical results");
            document.blocks.append(&mut section.blocks);
        }
        Ok(())
    }

    /// One column for each case that has values, unless a case was chosen.
    fn add_values(&self, document: &mut Document) -> Result<()> {
        let (model, measures) = (self.model(), self.derivation.measures);
        let others = (0..model.cases.len()).filter(|_| self.setting.case.is_none()).map(Some);
        let mut columns = Vec::new();
        for case in [self.setting.case].into_iter().chain(others) {
            let setting = self.setting_in(case)?;
            if setting.values.iter().all(Option::is_some) && model.require_listed(&setting).is_ok() {
                Instance::new(model, &setting, &Scope::at_values(model, &setting))?;
            }
            columns.extend(evaluate(model, &setting, measures).ok().map(|values| (case, values)));
        }
        if columns.is_empty() {
            return Ok(());
        }
        let cases = columns
            .iter()
            .filter_map(|(case, _)| Some(self.case_words(&model.cases[(*case)?])))
            .collect_vec();
        if !cases.is_empty() {
            document.say("These cases are considered:", &[]);
            document.blocks.push(Block::List(cases));
        }
        let titles = columns.iter().map(|(case, _)| {
            cell(case.map_or(if columns.len() == 1 { "value" } else { "as declared" }, |case| {
                &model.cases[case].name.text
            }))
        });
        let row = |(index, name): (usize, &Expr)| {
            let values = columns.iter().map(|(_, values)| cell(typeset(&rounded(&values[index], DIGITS))));
            [vec![Inline::Math(name.clone())]].into_iter().chain(values).collect()
        };
        document.blocks.push(Block::Caption(cell(format!("The measures, to {DIGITS} significant digits."))));
        document.blocks.push(Block::Table {
            header: [cell("measure")].into_iter().chain(titles).collect(),
            rows: measures.iter().enumerate().map(row).collect(),
        });
        Ok(())
    }

    fn case_words(&self, case: &crate::model::Case) -> Vec<Inline> {
        let laws = case.laws.iter().map(|(clock, law)| {
            let arguments = law.arguments().into_iter().cloned().collect_vec();
            let template = if arguments.is_empty() {
                "{} is general".to_owned()
            } else {
                format!("{{}} is {}({})", law.name(), vec!["{}"; arguments.len()].join(", "))
            };
            Inline::sentence(
                &template,
                &[vec![Expr::Name(self.model().clocks[*clock].name.clone())], arguments].concat(),
            )
        });
        // An equals sign would give the value to all that follows, and not to this case alone.
        let values = case.values.iter().map(|(param, value)| {
            Inline::sentence(
                &format!("{{}} is {}", number(value)),
                &[Expr::Name(self.model().params[*param].name.clone())],
            )
        });
        let parts = Itertools::intersperse(laws.chain(values), cell(", ")).flatten();
        [Inline::Strong(case.name.text.clone()), Inline::text(": ")]
            .into_iter()
            .chain(parts)
            .chain(cell("."))
            .collect()
    }

    fn add_exhibit(&self, document: &mut Document, exhibit: &Exhibit) -> Result<()> {
        let mut setting = self.setting_in(exhibit.case)?;
        exhibit.values.iter().for_each(|(param, value)| setting.fix(*param, value.clone()));
        let measures = exhibit.measures.iter().cloned().map(Expr::Name).collect_vec();
        let faults = match Numbers::new(self.model(), &setting, exhibit)? {
            Numbers::Figure(drawn) => {
                let caption = self.caption(exhibit, &setting, &measures, &drawn.abscissa);
                document.blocks.push(plot::figure(&drawn, self.style, caption));
                drawn.omissions
            }
            Numbers::Table(grid) => {
                // With one axis the measures stand side by side; with more, each has a table of its own.
                let width = if grid.axes.len() == 1 { measures.len() } else { 1 };
                for chosen in (0..measures.len()).collect_vec().chunks(width) {
                    let shown = &measures[chosen[0]..][..width];
                    document.blocks.push(Block::Caption(self.caption(
                        exhibit,
                        &setting,
                        shown,
                        &grid.axes[0].0,
                    )));
                    document.blocks.push(table(&grid, &measures, chosen));
                }
                let values = grid.columns.iter().flatten().flatten();
                let faults = values.filter_map(|value| value.clone().and_then(Value::known).err());
                faults.map(|fault: Error| fault.diagnostics[0].message.clone()).collect()
            }
        };
        let note = faults.first().map(|fault| cell(format!("Some points have no value: {fault}.")));
        document.blocks.extend(note.map(Block::Paragraph));
        Ok(())
    }

    /// The author's words, or what is shown; then the case, and the values that differ from the table of parameters.
    fn caption(&self, exhibit: &Exhibit, setting: &Setting, shown: &[Expr], against: &Expr) -> Vec<Inline> {
        let model = self.model();
        let what = Inline::sentence(
            &format!("{} against {{}}", vec!["{}"; shown.len()].join(", ")),
            &[shown, std::slice::from_ref(against)].concat(),
        );
        let mut caption =
            match exhibit.caption.as_ref().map(|words| Inline::Label(words.trim_end_matches('.').to_owned()))
            {
                Some(words) if shown.len() == exhibit.measures.len() => vec![words],
                Some(words) => [vec![words, Inline::text(": ")], what].concat(),
                None => what,
            };
        caption.extend(
            setting.case.map(|case| Inline::text(format!(", in the case {}", model.cases[case].name))),
        );
        for (position, (param, value)) in exhibit.values.iter().enumerate() {
            caption.push(Inline::text(if position == 0 { ", with " } else { ", " }));
            caption.extend(equality(Expr::Name(model.params[*param].name.clone()), value));
        }
        caption.push(Inline::text("."));
        caption
    }
}

/// The first axis runs down, the last of several runs across, and any between them lead the rows.
fn table(grid: &Grid, measures: &[Expr], chosen: &[usize]) -> Block {
    let (first, later) = (&grid.axes[0], &grid.axes[1..]);
    let (across, leading) = later.split_last().map_or((None, later), |(last, others)| (Some(last), others));
    let mut header =
        leading.iter().chain([first]).map(|(name, _)| vec![Inline::Math(name.clone())]).collect_vec();
    match across {
        Some((name, values)) => {
            header.extend(values.iter().map(|value| equality(name.clone(), value).to_vec()))
        }
        None => header.extend(chosen.iter().map(|&measure| vec![Inline::Math(measures[measure].clone())])),
    }
    let formats = chosen
        .iter()
        .map(|&measure| common_format(grid.columns.iter().flatten().map(move |values| &values[measure])))
        .collect_vec();
    let groups = grid.columns.chunks(across.map_or(1, |(_, values)| values.len()));
    let mut rows = Vec::new();
    for (lead, group) in
        leading.iter().map(|(_, values)| coordinates(values)).multi_cartesian_product().zip(groups)
    {
        for (index, coordinate) in coordinates(&first.1).into_iter().enumerate() {
            let values = group.iter().flat_map(|column| {
                chosen.iter().zip(&formats).map(|(&measure, format)| format(&column[index][measure]))
            });
            rows.push(lead.iter().cloned().chain([coordinate]).chain(values).map(cell).collect());
        }
    }
    Block::Table { header, rows }
}

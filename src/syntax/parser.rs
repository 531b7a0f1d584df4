//! Parses each statement of a file with `grammar/model.pest`.

use num_rational::BigRational;
use num_traits::Pow;
use pest::iterators::Pair;

use super::grammar::Rule;
use super::lines::{self, KEYWORDS};
use super::parts::Parts;
use super::rule::{self, RULE_WORDS};
use super::spelling::{canonical, decimal, did_you_mean};
use super::statement::*;
use super::{Expr, Name, complaint};
use crate::error::{Error, Result, Span};
use crate::platform::parallel::*;

/// Below this many statements, starting threads costs more than it saves.
const PARALLEL_FROM: usize = 2000;

/// Reads one formula in plain syntax.
pub fn parse_expr(text: &str) -> Result<Expr> {
    parse_expr_at(text, 0)
}

/// Reads a formula that begins at byte `offset` of a file.
pub(super) fn parse_expr_at(text: &str, offset: usize) -> Result<Expr> {
    if let Some(mut fault) = lines::split(text).into_iter().find_map(|(_, fault)| fault) {
        fault
            .diagnostics
            .iter_mut()
            .for_each(|d| d.span = Span { start: d.span.start + offset, end: d.span.end + offset });
        return Err(fault);
    }
    Parts::parse(Rule::formula_line, text, offset, "a*d/(1 - c*d)")?.formula()
}

/// Reads every statement that can be read.
pub fn parse_statements(text: &str) -> File {
    let parse =
        |(span, fault): (Span, Option<Error>)| (fault.map_or_else(|| statement(text, span), Err), span);
    let lines = lines::split(text);
    let parsed: Vec<_> = if lines.len() < PARALLEL_FROM {
        lines.into_iter().map(parse).collect()
    } else {
        lines.into_par_iter().map(parse).collect()
    };
    let mut file = File::default();
    for (outcome, span) in parsed {
        match outcome {
            Ok(statement) => {
                let described =
                    matches!(statement, Statement::Measures(_)).then(|| descriptions(text, span)).flatten();
                file.statements.push((statement, span));
                // They have no place of their own, since their line is the measures'.
                file.statements
                    .extend(described.map(|words| (words, Span { start: span.end, end: span.end })));
            }
            Err(error) => {
                file.errors.push(error.at(span));
                file.broken_words
                    .extend(text[span.start..span.end].split(|c| !lines::is_word(c)).map(canonical));
            }
        }
    }
    file
}

fn descriptions(text: &str, span: Span) -> Option<Statement> {
    let (word, rest) = lines::first_word(&text[span.start..span.end]);
    let mut parts = Parts::parse(Rule::let_line, rest, span.start + word.len(), "").ok()?;
    let described =
        parts.each(Rule::binding, |mut measure| Ok(measure.string().map(|words| (measure.name(), words))));
    let described: Vec<_> = described.ok()?.into_iter().flatten().collect();
    (!described.is_empty()).then_some(Statement::Descriptions(described))
}

pub(super) fn statement(text: &str, span: Span) -> Result<Statement> {
    let line = &text[span.start..span.end];
    let (word, rest) = lines::first_word(line);
    let arc =
        || Parts::parse(Rule::arc_line, line, span.start, "S0 -> S1 : a*d, or S1 -> S0 on G1")?.arc_line();
    if lines::starts_with_arrow(rest) {
        return arc().map(Statement::Arc);
    }
    let after = span.start + word.len();
    let parts = |rule, example| Parts::parse(rule, rest, after, example);
    Ok(match canonical(word).to_ascii_lowercase().as_str() {
        "title" => {
            Statement::Title(parts(Rule::text_line, "title \"Two units\"")?.string().unwrap_or_default())
        }
        "source" => {
            Statement::Source(parts(Rule::text_line, "source \"A. Author\"")?.string().unwrap_or_default())
        }
        "time" => {
            let mut parts =
                parts(Rule::time_line, "time continuous, time discrete, or time discrete from 1")?;
            let from_one = parts.take(Rule::first_step).is_some_and(|step| step.as_str() == "1");
            Statement::Time(parts.has(Rule::discrete).then_some(u8::from(from_one)))
        }
        "param" => Statement::Params(parts(Rule::param_line, "param a = 0.05 \"failure rate\"")?.params()?),
        "let" => Statement::Lets(parts(Rule::let_line, "let c = 1 - a")?.bindings()?),
        "measure" => Statement::Measures(parts(Rule::let_line, "measure B = fraction(busy)")?.bindings()?),
        "notation" => Statement::Notation(parts(Rule::names_line, "notation phi, mu, dot")?.names()),
        "regenerative" => {
            Statement::Regenerative(parts(Rule::names_line, "regenerative S0, S1, S2")?.names())
        }
        "state" => {
            let mut parts = parts(Rule::state_line, "state S1 \"label\" up busy")?;
            let labels = std::iter::from_fn(|| parts.string()).collect();
            Statement::State { name: parts.name(), labels, tags: parts.names() }
        }
        "start" => Statement::Start(parts(Rule::start_line, "start S0")?.name()),
        "restart" => parts(Rule::restart_line, "restart always").map(|_| Statement::RestartAlways)?,
        "order" => Statement::Order(parts(Rule::order_line, "order F before G")?.names()),
        "stay" => {
            let mut parts = parts(Rule::stay_line, "stay S0 : c*d")?;
            Statement::Stay(parts.name(), parts.formula()?)
        }
        "clock" => {
            let mut parts = parts(Rule::clock_line, "clock G1 ~ erlang(2, mu) \"repair\"")?;
            let (name, law) = (parts.name(), parts.law()?);
            Statement::Clock { name, law, resume: parts.has(Rule::resume), description: parts.string() }
        }
        "case" => parts(Rule::case_line, "case fast : G1 ~ exp(mu), a = 0.1")?.case()?,
        "claim" => parts(Rule::claim_line, "claim \"p01\" : p[0,1] = a/(a + b)")?.claim()?,
        "define" => Statement::Defines(
            parts(Rule::define_line, "define $n_1$ = $p_{01} + p_{02}$")?
                .each(Rule::abbreviation, |mut sides| Ok((sides.side()?, sides.side()?)))?,
        ),
        "pin" => {
            let mut parts = parts(Rule::pin_line, "pin S0 at (0, 1)")?;
            Statement::Pin(parts.name(), [parts.formula()?, parts.formula()?])
        }
        "table" => {
            parts(Rule::exhibit_line, "table \"caption\" : MTSF, A for a = 0.01..0.1:10")?.exhibit(false)?
        }
        "figure" => {
            parts(Rule::exhibit_line, "figure \"caption\" : MTSF for a = 0.01..0.1 for p = 0.05, 0.07")?
                .exhibit(true)?
        }
        word if RULE_WORDS.contains(&word) => rule::statement(word, line, rest, span)?,
        _ => return Err(unknown_statement(word, rest, span)),
    })
}

fn unknown_statement(word: &str, rest: &str, line: Span) -> Error {
    let rest = rest.trim_start_matches(lines::is_blank);
    let otherwise = if word.is_empty() && rest.starts_with(['%', '/', ';']) {
        "a comment starts with `#`".to_owned()
    } else if word.is_empty() && rest.starts_with(['+', '-', '−', '*', '=']) {
        "a formula goes on to the next line only inside brackets".to_owned()
    } else if rest.starts_with('=') && !rest.starts_with("=>") {
        format!("write `param {word} = …` for a number, or `let {word} = …` for a formula")
    } else if rest.contains("->") && rest.contains('=') {
        "a rule is written `when failed < n -> failed = failed + 1 : rate`".to_owned()
    } else if rest.contains(':') && super::suggest(word, KEYWORDS).is_none() {
        "an arc is written `S0 -> S1 : rate`".to_owned()
    } else {
        format!(
            "a line is an arc, or starts with one of: {}; or for rules: {}",
            KEYWORDS.join(", "),
            RULE_WORDS.join(", ")
        )
    };
    if word.is_empty() {
        return Error::new("this line is not a statement").at(line).hint(otherwise);
    }
    let hint = match word.to_ascii_lowercase().as_str() {
        "parameter" | "parameters" => "did you mean `param`?".to_owned(),
        lower => did_you_mean(lower, KEYWORDS.iter().chain(&RULE_WORDS[..3]), otherwise),
    };
    let place = Span { start: line.start, end: line.start + word.len() };
    Error::new(format!("unknown statement `{word}`")).at(place).hint(hint)
}

impl Parts<'_> {
    fn case(mut self) -> Result<Statement> {
        let (mut laws, mut values) = (Vec::new(), Vec::new());
        self.each(Rule::choice, |mut choice| {
            match choice.optional_formula()? {
                Some(value) => values.push((choice.name(), value)),
                None => laws.push((choice.name(), choice.law()?)),
            }
            Ok(())
        })?;
        Ok(Statement::Case { name: self.name(), laws, values })
    }

    /// The name after `in`, in a statement of this kind.
    fn in_case(&mut self, kind: &str) -> Result<Option<Name>> {
        let mut cases = self.each(Rule::in_case, |mut case| Ok(case.name()))?;
        match cases.get(1) {
            Some(second) => Err(Error::new(format!("a {kind} is made in one case"))
                .at(second.span)
                .hint(format!("write one {kind} for each"))),
            None => Ok(cases.pop()),
        }
    }

    fn at_values(&mut self) -> Result<Vec<(Name, Expr)>> {
        Ok(self.each(Rule::at_values, |mut at| at.bindings())?.concat())
    }

    fn exhibit(mut self, is_figure: bool) -> Result<Statement> {
        let (case, values) = (self.in_case(if is_figure { "figure" } else { "table" })?, self.at_values()?);
        for axis in self.pairs.iter().filter(|pair| pair.as_rule() == Rule::axis) {
            complaint::check_list(axis.as_str(), self.reader.span(axis).start)?;
        }
        let axes = self.each(Rule::axis, |mut axis| Ok((axis.name(), axis.axis_values()?)))?;
        Ok(Statement::Exhibit(ExhibitLine {
            is_figure,
            caption: self.string(),
            case,
            values,
            measures: self.names(),
            axes,
        }))
    }

    fn axis_values(&mut self) -> Result<AxisValues> {
        if !self.has(Rule::range) {
            return std::iter::from_fn(|| self.optional_formula().transpose())
                .collect::<Result<_>>()
                .map(AxisValues::List);
        }
        let count = self.take(Rule::number).map(|count| self.reader.formula(count)).transpose()?;
        Ok(AxisValues::Range(Box::new(self.range()?), count))
    }

    fn claim(mut self) -> Result<Statement> {
        let label = self.string().unwrap_or_default();
        let (case, values) = (self.in_case("claim")?, self.at_values()?);
        let assertion = if self.has(Rule::unreadable) {
            Assertion::Unreadable(self.string().unwrap_or_default())
        } else if let Some(mut root) = self.inside(Rule::root) {
            Assertion::Root {
                of: root.side()?,
                param: root.name(),
                range: root.range()?,
                printed: root.printed()?,
            }
        } else if let Some(mut trend) = self.inside(Rule::trend) {
            let increases = trend.has(Rule::increases);
            Assertion::Trend { of: self.side()?, increases, param: trend.name(), range: trend.range()? }
        } else if self.has(Rule::about) {
            Assertion::About(self.side()?, self.printed()?)
        } else {
            let count = self.pairs.iter().filter(|pair| pair.as_rule() == Rule::equals).count();
            Assertion::Equal((0..=count).map(|_| self.side()).collect::<Result<_>>()?)
        };
        Ok(Statement::Claim(Box::new(ClaimLine { label, case, values, assertion })))
    }

    fn side(&mut self) -> Result<Side> {
        let is_side = |pair: &Pair<Rule>| matches!(pair.as_rule(), Rule::latex | Rule::sum | Rule::symbol);
        let at = self.pairs.iter().position(is_side).ok_or_else(|| Error::new("expected a formula"))?;
        let side = self.pairs.remove(at);
        match side.clone().into_inner().find(|pair| pair.as_rule() == Rule::latex_text) {
            Some(text) => Ok(Side::Latex(text.as_str().to_owned(), self.reader.span(&text))),
            None => self.reader.formula(side).map(Side::Plain),
        }
    }

    fn printed(&mut self) -> Result<Printed> {
        let missing = || Error::new("expected a number");
        let mut printed = self.inside(Rule::printed).ok_or_else(missing)?;
        let digits = printed.take(Rule::number).ok_or_else(missing)?;
        let (size, last) = decimal(digits.as_str()).map_err(|error| error.at(self.reader.span(&digits)))?;
        let (value, sign) = if printed.has(Rule::minus) { (-size, "-") } else { (size, "") };
        let unit = Pow::pow(BigRational::from_integer(10.into()), last);
        Ok(Printed { value, unit, text: format!("{sign}{}", digits.as_str()) })
    }
}

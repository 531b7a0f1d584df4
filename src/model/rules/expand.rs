//! The file of a model with rules, rewritten with its states and arcs listed.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;

use super::{Rules, replace_in_measures};
use crate::error::Result;
use crate::model::Marks;
use crate::model::space::Space;
use crate::model::{Model, ParamId, Setting};
use crate::syntax::{self, Assertion, Expr, File, Name, RuleLine, Statement};

impl Model {
    /// The text, and remarks on what had to be left out; or None without rules.
    /// `set` names the parameters whose defaults become their values.
    pub fn expanded(&self, setting: &Setting, set: &[ParamId]) -> Result<Option<(String, Vec<String>)>> {
        let Some(rules) = &self.rules else { return Ok(None) };
        let outline = Model::outline_again(rules, &self.sizes(setting)?, None, &setting.limits)?;
        let (space, rules) = (outline.space(&setting.limits)?, outline.rules.as_ref().unwrap_or(rules));
        let (mut file, listing) = rules.listing(&space);
        let spare_tags = drop_absent_marks(&mut file, rules, &space);
        let mut rewriter =
            Rewriter { model: &outline, setting, set, dropped: HashSet::new(), remarks: Vec::new() };
        let mut text = rewriter.file(&rules.text, file);
        text.push('\n');
        listing.write_states(&mut text);
        if !spare_tags.is_empty() {
            text += &format!(
                "state Never down {}   # no state has these tags at these sizes\n",
                spare_tags.join(" ")
            );
        }
        text.push('\n');
        listing.write_arcs(
            &outline.clocks.iter().map(|clock| clock.name.text.as_str()).collect_vec(),
            &mut text,
        );
        Ok(Some((text, rewriter.remarks)))
    }
}

/// A listed file cannot name a tag or a count that nothing has, so their measures become 0. Gives the tags that are still needed.
fn drop_absent_marks(file: &mut File, rules: &Rules, space: &Space) -> Vec<String> {
    let moves: HashSet<_> =
        (0..space.formulas.count() as u32).map(|formula| space.formulas.template(formula)).collect();
    let counted: HashSet<_> =
        moves.into_iter().filter_map(|used| space.moves.get(used)).flat_map(|used| &used.counts).collect();
    let Marks { tags, counts } = rules.marks();
    let mut tags = tags
        .into_iter()
        .filter(|tag| !space.classes.iter().any(|class| class.tags.contains(tag)))
        .collect_vec();
    let call = |function: &str, mark: &String| Expr::call(function, vec![Expr::name(mark)]);
    let zeros = tags.iter().flat_map(|tag| [call("fraction", tag), call("reach", tag)]);
    let zeros = zeros
        .chain(
            counts
                .into_iter()
                .filter(|count| !counted.contains(count))
                .map(|count| call("frequency", &count)),
        )
        .collect_vec();
    replace_in_measures(file, &|symbol| zeros.contains(symbol).then(|| Expr::integer(0)));
    let bodies = file.statements.iter().flat_map(|(statement, _)| {
        if let Statement::Measures(measures) = statement { &measures[..] } else { &[] }
    });
    let bodies = bodies.map(|(_, body)| body.to_string()).join(" ");
    tags.retain(|tag| bodies.contains(&format!("({tag})")));
    tags
}

struct Rewriter<'a> {
    model: &'a Model,
    setting: &'a Setting,
    set: &'a [ParamId],
    /// The cases of other sizes.
    dropped: HashSet<String>,
    remarks: Vec<String>,
}

impl Rewriter<'_> {
    /// The text keeps its comments and its layout. The rules become comments.
    fn file(&mut self, source: &str, settled: File) -> String {
        let settled: HashMap<_, _> =
            settled.statements.into_iter().map(|(statement, span)| (span.start, statement)).collect();
        let is_other = |(param, value): &(ParamId, _)| {
            self.model.is_size(*param) && self.model.params[*param].default.as_ref() != Some(value)
        };
        self.dropped = self
            .model
            .cases
            .iter()
            .filter(|case| case.values.iter().any(is_other))
            .map(|case| case.name.text.clone())
            .collect();
        let (mut text, mut done) = (String::new(), 0);
        for (statement, span) in syntax::parse_statements(source).statements {
            let written = &source[span.start..span.end];
            let comment = || written.lines().map(|line| format!("# {line}")).join("\n");
            let line = match (&statement, settled.get(&span.start)) {
                _ if self.needs_other_sizes(&statement) => {
                    let first = written.lines().next().unwrap_or_default();
                    self.remarks
                        .push(format!("This line gives a size another value, and is now a comment: {first}"));
                    comment()
                }
                (_, None) => comment(),
                (_, Some(Statement::Lets(lets))) if lets.is_empty() => comment(),
                (old, Some(new)) => self.rewritten(old, new).unwrap_or_else(|| written.to_owned()),
            };
            text.extend([&source[done..span.start], &line]);
            done = span.end;
        }
        (text + &source[done..]).trim_end().to_owned() + "\n"
    }

    fn is_size(&self, name: &Name) -> bool {
        self.model.param(&name.text).is_some_and(|param| self.model.is_size(param))
    }

    fn needs_other_sizes(&self, statement: &Statement) -> bool {
        let sets = |case: &Option<Name>, values: &[(Name, Expr)]| {
            case.iter().any(|case| self.dropped.contains(&case.text))
                || values.iter().any(|(name, _)| self.is_size(name))
        };
        match statement {
            Statement::Case { name, .. } => self.dropped.contains(&name.text),
            Statement::Exhibit(line) => {
                sets(&line.case, &line.values) || line.axes.iter().any(|(name, _)| self.is_size(name))
            }
            Statement::Claim(line) => {
                sets(&line.case, &line.values)
                    || matches!(&line.assertion, Assertion::Root { param, .. } | Assertion::Trend { param, .. } if self.is_size(param))
            }
            _ => false,
        }
    }

    /// None if the statement can stay as it was written.
    fn rewritten(&self, old: &Statement, new: &Statement) -> Option<String> {
        let bindings = |bindings: &[(Name, Expr)]| {
            bindings.iter().map(|(name, body)| format!("{name} = {body}")).join(", ")
        };
        match (old, new) {
            (Statement::Lets(old), Statement::Lets(new)) if old != new => {
                Some(format!("let {}", bindings(new)))
            }
            (Statement::Measures(old), Statement::Measures(new)) if old != new => {
                Some(format!("measure {}", bindings(new)))
            }
            (Statement::Rule(RuleLine::Sizes(sizes)), _) => {
                Some(format!("let {}", sizes.iter().map(|size| self.param(&size.name)).join(", ")))
            }
            (Statement::Params(params), _) if params.iter().any(|param| self.is_set(&param.name)) => {
                Some(format!("param {}", params.iter().map(|param| self.param(&param.name)).join(", ")))
            }
            (Statement::Case { name, values, .. }, _)
                if values.iter().any(|(name, _)| self.is_size(name)) =>
            {
                let case = &self.model.cases[self.model.case(&name.text)?];
                let laws = case
                    .laws
                    .iter()
                    .map(|(clock, law)| format!("{} ~ {law}", self.model.clocks[*clock].name));
                let values = values
                    .iter()
                    .filter(|(name, _)| !self.is_size(name))
                    .map(|(name, value)| format!("{name} = {value}"));
                let choices = laws.chain(values).join(", ");
                Some(if choices.is_empty() {
                    format!("# case {name}")
                } else {
                    format!("case {name} : {choices}")
                })
            }
            _ => None,
        }
    }

    fn is_set(&self, name: &Name) -> bool {
        self.model.param(&name.text).is_some_and(|param| self.set.contains(&param))
    }

    /// `a = 1/20 "failure rate"`
    fn param(&self, name: &Name) -> String {
        let Some(id) = self.model.param(&name.text) else { return name.text.clone() };
        let param = &self.model.params[id];
        let value = if self.is_set(name) { &self.setting.values[id] } else { &param.default };
        let (value, description) = (
            value.iter().map(|value| format!(" = {value}")),
            param.description.iter().map(|words| format!(" \"{words}\"")),
        );
        format!("{name}{}", value.chain(description).join(""))
    }
}

//! Puts a file's statements together as a model, collecting every error on the way.

use std::collections::{HashMap, HashSet};

use super::lookup::{Index, Meaning};
use super::*;
use crate::error::{Error, Result};
use crate::limits::{self, Limits};
use crate::syntax::{self, ArcLine, LawCall, ParamLine, Statement};

impl Model {
    /// Reads and checks the text of a model file.
    pub fn parse(text: &str, limits: &Limits) -> Result<Model> {
        if text.len() > limits::FILE_SIZE {
            return Err(limits::file_too_large());
        }
        let file = syntax::parse_statements(text);
        if file.statements.is_empty() && file.errors.is_empty() {
            return Err(Error::new("the model is empty")
                .hint("`regenpoint examples` lists the models that you can start from"));
        }
        let mut builder = Builder::new(file.errors, file.broken_words);
        // Names may be used before their lines, so all are declared first.
        let uses: Vec<_> = file.statements.into_iter().filter_map(|line| builder.declare(line)).collect();
        if builder.model.states.len() > limits.states {
            let count = builder.model.states.len();
            return Err(Error::new(format!("{count} states pass the limit of {}", limits.states))
                .hint("raise it with --max-states"));
        }
        builder.check_essentials();
        let about_papers: Vec<_> = uses.into_iter().filter_map(|line| builder.connect(line)).collect();
        let computable = builder.check_formulas();
        if computable {
            builder.check_consistency(limits);
        }
        builder.read_claims(about_papers);
        builder.errors.sort_by_key(|error| error.diagnostics.first().map(|first| first.span.start));
        Error::all(builder.errors)?;
        builder.model.warnings = warnings::find(&builder.model);
        Ok(builder.model)
    }
}

pub(super) struct Builder {
    pub model: Model,
    pub errors: Vec<Error>,
    /// Words of broken lines. Their absence from the model is not reported as a further error.
    pub excused: HashSet<String>,
    /// The statements that may come only once, and have come.
    given: HashSet<&'static str>,
}

type Line = (Statement, Span);

impl Builder {
    fn new(errors: Vec<Error>, excused: HashSet<String>) -> Builder {
        let built_in = |name: &str, function, mark| Definition {
            name: name.into(),
            body: Expr::call(function, vec![Expr::name(mark)]),
        };
        let values = [("MTSF".to_owned(), Meaning::Measure(0)), ("A".to_owned(), Meaning::Measure(1))].into();
        let model = Model {
            title: None,
            source: None,
            time: Time::Continuous,
            params: Vec::new(),
            lets: Vec::new(),
            states: Vec::new(),
            start: 0,
            arcs: Vec::new(),
            clocks: Vec::new(),
            measures: vec![built_in("MTSF", "time_to", "down"), built_in("A", "fraction", "up")],
            cases: Vec::new(),
            abbreviations: Vec::new(),
            claims: Vec::new(),
            exhibits: Vec::new(),
            warnings: Vec::new(),
            index: Index { values, ..Index::default() },
        };
        Builder { model, errors, excused, given: HashSet::new() }
    }

    pub fn fail(&mut self, span: Span, message: impl Into<String>, hint: impl Into<String>) {
        self.errors.push(Error::new(message).at(span).hint(hint));
    }

    pub fn keep<T>(&mut self, outcome: Result<T>) -> Option<T> {
        outcome.map_err(|error| self.errors.push(error)).ok()
    }

    /// Like [`Self::keep`], but silent about an unknown name that a broken line may have declared.
    pub fn excusing<T>(&mut self, outcome: Result<T>) -> Option<T> {
        self.keep(outcome.map_err(|mut error| {
            let is_excused = |message: &str| {
                let name = message
                    .split('`')
                    .nth(1)
                    .filter(|_| message.starts_with("unknown") || message.starts_with("no arc"));
                name.is_some_and(|name| self.excused.contains(name))
            };
            error.diagnostics.retain(|diagnostic| !is_excused(&diagnostic.message));
            error
        }))
    }

    /// Reports an unknown name. Suggestions cost a search, so they stop when no more errors are shown.
    pub fn missing(&mut self, name: &Name, error: impl FnOnce(&Model) -> Error) {
        if !self.excused.contains(&name.text) && self.errors.len() <= limits::ERRORS {
            self.errors.push(error(&self.model).at(name.span));
        }
    }

    /// Whether the file says which time it is in. If not, the checks that depend on it are skipped.
    pub fn has_time(&self) -> bool {
        self.given.contains("time")
    }

    fn once(&mut self, keyword: &'static str, span: Span) {
        if !self.given.insert(keyword) {
            self.fail(span, format!("a second `{keyword}` line"), "keep only one");
        }
    }

    /// Takes in a declaration. Gives back the statements that must wait for all names.
    fn declare(&mut self, (statement, span): Line) -> Option<Line> {
        match statement {
            Statement::Title(title) => {
                self.once("title", span);
                self.model.title = Some(title);
            }
            Statement::Source(source) => {
                self.once("source", span);
                self.model.source = Some(source);
            }
            Statement::Time(first_step) => {
                self.once("time", span);
                self.model.time =
                    first_step.map_or(Time::Continuous, |first_step| Time::Discrete { first_step });
            }
            Statement::Params(params) => params.into_iter().for_each(|param| self.declare_param(param)),
            Statement::Lets(lets) => {
                for (name, body) in lets {
                    if self.declare_value(&name, Meaning::Let(self.model.lets.len())) {
                        self.model.lets.push(Definition { name, body });
                    }
                }
            }
            Statement::Measures(measures) => {
                for (name, body) in measures {
                    if self.declare_value(&name, Meaning::Measure(self.model.measures.len())) {
                        self.model.measures.push(Definition { name, body });
                    }
                }
            }
            Statement::State { name, labels, tags } => self.declare_state(name, labels, tags),
            Statement::Clock { name, law, resume, description } => {
                let law = self.keep(Law::read(&law)).unwrap_or(Law::General);
                let id = self.model.clocks.len();
                let entered = enter(&mut self.model.index.clocks, "clock", &name, id);
                if self.keep(entered).is_some() {
                    self.model.clocks.push(Clock { name, law, resume, description });
                }
            }
            other => return Some((other, span)),
        }
        None
    }

    fn declare_value(&mut self, name: &Name, meaning: Meaning) -> bool {
        let built_in = match name.text.as_str() {
            "MTSF" => "the mean time to system failure",
            "A" => "the availability",
            "R" => "the reliability",
            _ => {
                let entered = enter(&mut self.model.index.values, "name", name, meaning);
                return self.keep(entered).is_some();
            }
        };
        self.fail(
            name.span,
            format!("`{name}` is built in: it is {built_in}"),
            format!("choose another name, such as `{name}1`"),
        );
        self.excused.insert(name.text.clone());
        false
    }

    fn declare_param(&mut self, ParamLine { name, default, description }: ParamLine) {
        let default = default.and_then(|value| self.keep(constant(&value)));
        if self.declare_value(&name, Meaning::Param(self.model.params.len())) {
            self.model.params.push(Param { name, default, description });
        }
    }

    fn declare_state(&mut self, name: Name, mut labels: Vec<String>, tags: Vec<Name>) {
        let is = |tag: &Name, word: &str| tag.text.eq_ignore_ascii_case(word);
        let (up, down) = (tags.iter().any(|tag| is(tag, "up")), tags.iter().any(|tag| is(tag, "down")));
        if up && down {
            self.fail(name.span, format!("the state {name} is both up and down"), "keep one of the two");
        } else if !up && !down {
            let slip = tags.iter().find_map(|tag| Some((tag.span, suggest(&tag.text, ["up", "down"])?)));
            let (span, hint) = match slip {
                Some((span, word)) => (span, format!("did you mean `{word}`?")),
                None => {
                    (name.span, format!("write `state {name} up` or `state {name} down`, one state a line"))
                }
            };
            self.fail(span, format!("the state {name} is neither up nor down"), hint);
        }
        if labels.len() > 1 {
            self.fail(name.span, format!("the state {name} has more than one label"), "tags have no quotes");
        }
        let tags = tags.into_iter().filter(|tag| !is(tag, "up") && !is(tag, "down")).map(|tag| tag.text);
        let entered = enter(&mut self.model.index.states, "state", &name, self.model.states.len());
        if self.keep(entered).is_some() {
            let (label, tags) = (labels.pop(), tags.collect());
            self.model.states.push(State {
                name,
                label,
                up,
                tags,
                clocks: Vec::new(),
                stay: None,
                pin: None,
            });
        }
    }

    fn check_essentials(&mut self) {
        let broken = |keyword: &str| self.excused.iter().any(|word| suggest(word, [keyword]).is_some());
        let (no_time, no_state) =
            (!self.has_time() && !broken("time"), self.model.states.is_empty() && !broken("state"));
        if no_time {
            let hint =
                "add `time continuous` if the arcs are rates, or `time discrete` if they are probabilities";
            self.fail(Span::default(), "the model has no `time` line", hint);
        }
        if no_state {
            self.fail(Span::default(), "the model has no states", "declare each one, as in `state S0 up`");
        }
        let model = &self.model;
        let values = model
            .params
            .iter()
            .map(|p| &p.name)
            .chain(model.lets.iter().chain(&model.measures).map(|d| &d.name));
        for name in values.filter(|name| name.span.is_known()) {
            let error = if name.text == model.variable() && self.given.contains("time") {
                let time = if model.time == Time::Continuous { "continuous" } else { "discrete" };
                Error::new(format!("`{name}` is the variable of the transforms in {time} time"))
            } else if model.clock(&name.text).is_some() {
                Error::new(format!("`{name}` is also the name of a clock"))
            } else {
                continue;
            };
            self.errors.push(error.at(name.span).hint(format!("choose another name, such as `{name}1`")));
        }
        for clock in &model.clocks {
            let error = if model.time != Time::Continuous {
                Error::new(format!("the clock {} needs continuous time", clock.name))
                    .hint("write `time continuous`, or give its arcs a probability per step: `S1 -> S0 : r`")
            } else if derived::is_function(&clock.name.text) {
                Error::new(format!("`{}` is the name of a function", clock.name))
                    .hint("call the clock `G1`, say")
            } else {
                continue;
            };
            self.errors.push(error.at(clock.name.span));
        }
    }

    /// Takes in a statement that refers to others. Gives back the claims and abbreviations.
    fn connect(&mut self, (statement, span): Line) -> Option<Line> {
        match statement {
            Statement::Start(name) => {
                self.once("start", span);
                self.model.start = self.find_state(&name)?;
            }
            Statement::Arc(arc) => self.connect_arc(arc, span),
            Statement::Stay(name, stay) => {
                let state = self.find_state(&name)?;
                if self.has_time() && self.model.time == Time::Continuous {
                    self.fail(
                        span,
                        "`stay` needs discrete time",
                        "remove the line: rates leave nothing over",
                    );
                } else if self.model.states[state].stay.replace(stay).is_some() {
                    self.fail(span, format!("a second `stay` line for {name}"), "keep only one");
                }
            }
            Statement::Case { name, laws, values } => self.connect_case(name, &laws, &values),
            Statement::Pin(name, place) => self.pin(&name, &place, span),
            other => return Some((other, span)),
        }
        None
    }

    pub fn find_state(&mut self, name: &Name) -> Option<StateId> {
        let state = self.model.state(&name.text);
        if state.is_none() && !self.model.states.is_empty() {
            self.missing(name, |model| {
                let names = model.states.iter().map(|state| &state.name.text);
                let declare = format!("declare it: `state {name} up` or `state {name} down`");
                Error::new(format!("unknown state `{name}`")).hint(did_you_mean(&name.text, names, declare))
            });
        }
        state
    }

    fn find_clock(&mut self, name: &Name) -> Option<ClockId> {
        let clock = self.model.clock(&name.text);
        if clock.is_none() {
            self.missing(name, |model| {
                let names = model.clocks.iter().map(|clock| &clock.name.text);
                let declare = format!("declare it: `clock {name} ~ general`");
                Error::new(format!("unknown clock `{name}`")).hint(did_you_mean(&name.text, names, declare))
            });
        }
        clock
    }

    fn connect_arc(&mut self, line: ArcLine, span: Span) {
        let (from, to) = (self.find_state(&line.from), self.find_state(&line.to));
        let clock = line.clock.as_ref().map(|name| self.find_clock(name));
        let (Some(from), Some(to), None | Some(Some(_))) = (from, to, clock) else {
            self.check_detached(&line.weight);
            self.excused.extend(line.counts.into_iter().map(|count| count.text));
            // The state has lost an arc, so its sums say nothing.
            self.excused.extend(from.map(|_| line.from.text));
            return;
        };
        let (clock, running) = (clock.flatten(), &mut self.model.states[from].clocks);
        if let Some(clock) = clock
            && let Err(place) = running.binary_search(&clock)
        {
            running.insert(place, clock);
        }
        let mut counts: Vec<_> = line.counts.into_iter().map(|count| count.text).collect();
        let mut seen = HashSet::new();
        counts.retain(|count| seen.insert(count.clone()));
        self.model.arcs.push(Arc {
            from,
            to,
            clock,
            weight: line.weight,
            restart: line.restart,
            counts,
            span,
        });
    }

    fn connect_case(&mut self, name: Name, laws: &[(Name, LawCall)], values: &[(Name, Expr)]) {
        let mut case = Case { name, laws: Vec::new(), values: self.values(values) };
        self.check_distinct(laws.iter().map(|(clock, _)| clock));
        for (clock, law) in laws {
            case.laws.extend(self.find_clock(clock).zip(self.keep(Law::read(law))));
        }
        let entered = enter(&mut self.model.index.cases, "case", &case.name, self.model.cases.len());
        if self.keep(entered).is_some() {
            self.model.cases.push(case);
        }
    }

    pub fn find_param(&mut self, name: &Name) -> Option<ParamId> {
        let param = self.model.param(&name.text);
        if param.is_none() {
            self.missing(name, |model| model.find_param(&name.text).err().unwrap_or_else(|| Error::new("")));
        }
        param
    }

    /// The `a = 0.1, b = 2` of a case or a claim.
    pub fn values(&mut self, values: &[(Name, Expr)]) -> Vec<(ParamId, Rational)> {
        self.check_distinct(values.iter().map(|(param, _)| param));
        values
            .iter()
            .filter_map(|(name, value)| self.find_param(name).zip(self.keep(constant(value))))
            .collect()
    }

    pub fn check_distinct<'a>(&mut self, names: impl Iterator<Item = &'a Name>) {
        let mut seen = HashSet::new();
        for name in names.filter(|name| !seen.insert(&name.text)) {
            self.fail(name.span, format!("`{name}` is given twice on this line"), "keep only one");
        }
    }
}

fn enter<T>(index: &mut HashMap<String, T>, kind: &str, name: &Name, value: T) -> Result<()> {
    if index.contains_key(&name.text) {
        let error = Error::new(format!("the {kind} `{name}` is declared twice"));
        return Err(error.at(name.span).hint("rename or remove one of the two"));
    }
    index.insert(name.text.clone(), value);
    Ok(())
}

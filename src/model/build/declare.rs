//! The statements that introduce names.

use super::{Builder, Line, enter};
use crate::error::{Error, Span};
use crate::model::lookup::Meaning;
use crate::model::{Clock, Definition, Law, Param, State, Time, constant, derived};
use crate::syntax::{Name, ParamLine, Statement, suggest};

impl Builder {
    /// Takes in a declaration. Gives back the statements that must wait for all names.
    pub(super) fn declare(&mut self, (statement, span): Line) -> Option<Line> {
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
            Statement::Descriptions(all) => {
                self.model.descriptions.extend(all.into_iter().map(|(name, words)| (name.text, words)))
            }
            Statement::Notation(words) => self.choose_notation(words),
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
        self.add_state(State::new(name, labels.pop(), up, tags.collect()));
    }

    pub(super) fn add_state(&mut self, state: State) {
        let entered = enter(&mut self.model.index.states, "state", &state.name, self.model.states.len());
        if self.keep(entered).is_some() {
            self.model.states.push(state);
        }
    }

    pub(super) fn check_essentials(&mut self, needs_states: bool) {
        let broken = |keyword: &str| self.excused.iter().any(|word| suggest(word, [keyword]).is_some());
        let (no_time, no_state) = (
            !self.has_time() && !broken("time"),
            needs_states && self.model.states.is_empty() && !broken("state") && !broken("var"),
        );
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
}

//! The author's macros: how they are defined, how long they last, and what they stand for.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::input::Input;
use super::tokens::{Kind, Token, lex, source};

#[derive(Clone)]
enum Parameter {
    Plain,
    Optional(Vec<Token>),
    /// As in `\def\q(#1,#2){…}`.
    Until(Kind),
    /// Not an argument, but a token that must be there or may be.
    Skip(char),
}

#[derive(Clone, Default)]
pub struct Macro {
    parameters: Vec<Parameter>,
    body: Vec<Token>,
    /// Whether it is `\let` to a command of TeX's own, which is not looked up again.
    pub is_alias: bool,
}

impl Macro {
    pub fn of(text: &str) -> Macro {
        Macro { body: lex(text, 0, 0, false), ..Macro::default() }
    }

    pub fn first_command(&self) -> Option<&str> {
        self.body.first()?.command()
    }

    /// Its tokens take the place of the call, and the arguments keep their own.
    pub fn call(&self, call: &Token, input: &mut Input) -> Option<Vec<Token>> {
        let moved = |token: &Token| Token { kind: token.kind.clone(), depth: call.depth + 1, ..*call };
        let mut arguments = Vec::new();
        for parameter in &self.parameters {
            match parameter {
                Parameter::Plain => arguments.push(input.argument(false)?),
                Parameter::Optional(default) => {
                    input.budget = input.budget.checked_sub(default.len())?;
                    arguments.push(input.optional().unwrap_or_else(|| default.iter().map(moved).collect()));
                }
                Parameter::Until(end) => arguments.push(input.until(end, false)?),
                Parameter::Skip(c) => drop(input.eat(*c)),
            }
        }
        let (mut tokens, mut body) = (Vec::new(), self.body.iter());
        while let Some(token) = body.next() {
            let before = tokens.len();
            match token.is('#').then(|| body.next()).flatten().map(|next| &next.kind) {
                Some(Kind::Character(digit @ '1'..='9')) => {
                    tokens
                        .extend(arguments.get(*digit as usize - '1' as usize).into_iter().flatten().cloned());
                }
                _ => tokens.push(moved(token)),
            }
            input.budget = input.budget.checked_sub(1 + tokens.len() - before)?;
        }
        Some(tokens)
    }
}

/// A macro's name, and what it meant before a group changed it.
type Saved = (Rc<str>, Option<Rc<Macro>>);

#[derive(Default)]
pub struct Macros {
    meanings: FxHashMap<Rc<str>, Rc<Macro>>,
    groups: Vec<Vec<Saved>>,
}

/// The reader understands these itself, however a style dresses them.
const KEPT: &str = "section subsection subsubsection chapter paragraph caption label tag item [ ] ( ) \\ frac \
    left right input include appendix begin end {equation {align {table {tabular {abstract {document";

impl Macros {
    pub fn get(&self, name: &str) -> Option<Rc<Macro>> {
        self.meanings.get(name).cloned()
    }

    pub fn set(&mut self, name: &str, meaning: Macro, is_global: bool) {
        let is_internal =
            |token: &Token| token.command().is_some_and(|name| name.len() > 1 && name.contains('@'));
        let bare = name.replace('}', "{");
        if KEPT.split(' ').any(|kept| kept == bare) || meaning.body.iter().any(is_internal) {
            return;
        }
        let old = self.meanings.insert(name.into(), Rc::new(meaning));
        if let Some(group) = self.groups.last_mut().filter(|_| !is_global) {
            group.push((name.into(), old));
        }
    }

    pub fn forget(&mut self, name: &str) {
        self.meanings.remove(name);
    }

    pub fn begin_group(&mut self) {
        self.groups.push(Vec::new());
    }

    pub fn end_group(&mut self) {
        for (name, old) in self.groups.pop().into_iter().flatten().rev() {
            match old {
                Some(old) => self.meanings.insert(name, old),
                None => self.meanings.remove(&name),
            };
        }
    }

    pub fn is_definition(command: &str) -> bool {
        const ALL: &str = "newcommand renewcommand providecommand DeclareRobustCommand def gdef edef xdef let \
            DeclareMathOperator DeclarePairedDelimiter NewDocumentCommand RenewDocumentCommand \
            newenvironment renewenvironment";
        ALL.split(' ').any(|known| known == command)
    }

    /// Reads the definition that `command` begins, and gives the name. An environment's two halves are
    /// named `{name` and `}name`.
    pub fn define(&mut self, command: &str, input: &mut Input) -> Option<String> {
        input.eat('*');
        let name = source(&input.argument(false)?).trim().to_owned();
        let name = name.strip_prefix('\\').unwrap_or(&name).to_owned();
        let meaning = match command {
            "let" => {
                input.eat('=');
                input.skip_spaces();
                let token = input.next()?;
                let known = token.command().and_then(|other| self.get(other));
                known.map_or(Macro { parameters: Vec::new(), body: vec![token], is_alias: true }, |known| {
                    input.budget = input.budget.saturating_sub(known.body.len());
                    if input.budget == 0 { Macro::default() } else { (*known).clone() }
                })
            }
            "def" | "gdef" | "edef" | "xdef" => {
                let parameters = pattern(&input.until(&Kind::Character('{'), false)?);
                Macro { parameters, body: input.until(&Kind::Character('}'), true)?, is_alias: false }
            }
            "DeclareMathOperator" => {
                Macro::of(&format!("\\operatorname{{{}}}", source(&input.argument(false)?)))
            }
            "DeclarePairedDelimiter" => {
                let (open, close) = (source(&input.argument(false)?), source(&input.argument(false)?));
                let parameters =
                    vec![Parameter::Skip('*'), Parameter::Optional(Vec::new()), Parameter::Plain];
                Macro { parameters, ..Macro::of(&format!("\\left{open} #2\\right{close} ")) }
            }
            "NewDocumentCommand" | "RenewDocumentCommand" => {
                let parameters = signature(input)?;
                Macro { parameters, body: input.argument(true)?, is_alias: false }
            }
            _ => {
                let count = input.optional().map_or(Some(0), |count| source(&count).trim().parse().ok())?;
                let mut parameters = vec![Parameter::Plain; usize::min(count, 9)];
                if let (Some(default), Some(first)) = (input.optional(), parameters.first_mut()) {
                    *first = Parameter::Optional(default);
                }
                Macro { parameters, body: input.argument(true)?, is_alias: false }
            }
        };
        if command.ends_with("environment") {
            let end = Macro { body: input.argument(true)?, ..Macro::default() };
            self.set(&format!("{{{name}"), meaning, false);
            self.set(&format!("}}{name}"), end, false);
        } else if command != "providecommand" || self.get(&name).is_none() {
            self.set(&name, meaning, matches!(command, "gdef" | "xdef"));
        }
        Some(name)
    }
}

/// The parameters in `#1#2` or `(#1,#2)`.
fn pattern(tokens: &[Token]) -> Vec<Parameter> {
    let mut parameters = Vec::new();
    let mut tokens = tokens.iter().skip_while(|token| token.kind == Kind::Space);
    while let Some(token) = tokens.next() {
        match (&token.kind, parameters.last_mut()) {
            (Kind::Character('#'), _) => parameters.extend(tokens.next().map(|_| Parameter::Plain)),
            (end, Some(last @ Parameter::Plain)) => *last = Parameter::Until(end.clone()),
            (Kind::Character(c), _) => parameters.push(Parameter::Skip(*c)),
            _ => {}
        }
    }
    parameters.truncate(32);
    parameters
}

/// The parameters in `{m O{0}}`. Other kinds need conditionals that are not followed.
fn signature(input: &mut Input) -> Option<Vec<Parameter>> {
    let (mut letters, mut parameters) = (Input::default(), Vec::new());
    letters.push(input.argument(false)?);
    while let Some(token) = letters.next().filter(|_| parameters.len() < 9) {
        match token.kind {
            Kind::Character('m') => parameters.push(Parameter::Plain),
            Kind::Character('O') => parameters.push(Parameter::Optional(letters.argument(false)?)),
            Kind::Space | Kind::Character('+') => {}
            _ => return input.argument(true).and(None),
        }
    }
    Some(parameters)
}

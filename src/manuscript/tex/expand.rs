//! Replaces macros, conditionals and `\input` by what they stand for.

use std::sync::Arc;

use super::input::Input;
use super::macros::{Macro, Macros};
use super::tokens::{Kind, Token, lex, link, source};
use crate::limits;
use crate::manuscript::flow::Flow;
use crate::manuscript::{Include, Place, decode};

pub struct Expander<'a> {
    include: Include<'a>,
    files: Vec<Arc<str>>,
    /// For each file, the one that asked for it.
    parents: Vec<Option<u16>>,
    bytes: usize,
    input: Input,
    macros: Macros,
    /// For each open conditional, whether its `\else` branch is to be skipped.
    conditionals: Vec<bool>,
    is_exhausted: bool,
}

impl<'a> Expander<'a> {
    pub fn new(file: &Arc<str>, include: Include<'a>) -> Expander<'a> {
        let mut expander = Expander {
            include,
            files: vec![file.clone()],
            parents: vec![None],
            bytes: 0,
            input: Input::default(),
            macros: Macros::default(),
            conditionals: Vec::new(),
            is_exhausted: false,
        };
        expander.expand(lex(include_str!("prelude.tex"), 0, 1, true), &mut Flow::default());
        expander
    }

    pub fn place(&self, token: &Token) -> Place {
        Place { file: self.files[usize::from(token.file)].clone(), line: token.line as usize }
    }

    /// The result is linked.
    pub fn expand(&mut self, tokens: Vec<Token>, flow: &mut Flow) -> Vec<Token> {
        let mut out = Vec::with_capacity(tokens.len());
        self.input.push(tokens);
        while let Some(token) = self.input.next() {
            let name = match &token.kind {
                Kind::Command(name) => name.to_string(),
                Kind::Begin(name) => format!("{{{name}"),
                Kind::End(name) => format!("}}{name}"),
                _ => String::new(),
            };
            match &token.kind {
                Kind::Character('{') | Kind::Begin(_) => self.macros.begin_group(),
                Kind::Character('}') | Kind::End(_) => self.macros.end_group(),
                _ => {}
            }
            if name.is_empty() {
                out.push(token);
            } else if let Some(meaning) = self.macros.get(&name) {
                self.call(&name, &meaning, token, &mut out, flow);
            } else if !self.obey(&name, &token, &mut out, flow) {
                out.push(token);
            }
        }
        link(&mut out);
        out
    }

    fn call(&mut self, name: &str, meaning: &Macro, token: Token, out: &mut Vec<Token>, flow: &mut Flow) {
        let place = self.place(&token);
        if token.depth >= limits::MACRO_DEPTH {
            let message = format!(
                "`{}` calls macros more than {} deep",
                source(std::slice::from_ref(&token)),
                token.depth
            );
            flow.note(message, "check that its definition does not use itself", &place);
            self.macros.forget(name);
            return out.push(token);
        }
        match meaning.call(&token, &mut self.input) {
            Some(tokens) if meaning.is_alias && !meaning.first_command().is_some_and(is_conditional) => {
                out.extend(tokens);
            }
            Some(tokens) => self.input.push(tokens),
            None => {
                // Otherwise an argument is missing, and the command stays for its formula to be refused.
                if self.input.budget < limits::MACRO_TOKENS / 2
                    && !std::mem::replace(&mut self.is_exhausted, true)
                {
                    let message = format!("macros pass the limit of {} tokens here", limits::MACRO_TOKENS);
                    flow.note(
                        message,
                        "check this macro's definition; later macros may be left unread",
                        &place,
                    );
                }
                out.push(token);
            }
        }
    }

    /// Carries out one of TeX's own commands, if `name` is one.
    fn obey(&mut self, name: &str, token: &Token, out: &mut Vec<Token>, flow: &mut Flow) -> bool {
        match name {
            _ if Macros::is_definition(name) => match self.macros.define(name, &mut self.input) {
                // The form of a number is needed when numbers are given out.
                Some(defined)
                    if ["theequation", "thesection", "thesubsection"].contains(&defined.as_str()) =>
                {
                    let form = self.macros.get(&defined).and_then(|form| form.call(token, &mut self.input));
                    self.macros.forget(&defined);
                    out.extend(lex(
                        &format!("\\numberform{{{}}}{{", &defined[3..]),
                        token.file,
                        token.line,
                        false,
                    ));
                    out.extend(form.into_iter().flatten().chain([token.with(Kind::Character('}'))]));
                }
                Some(_) => {}
                None => flow.note(
                    format!("this `\\{name}` was not understood"),
                    "check its braces, or define the macro with a plain \\newcommand",
                    &self.place(token),
                ),
            },
            "begingroup" | "bgroup" => self.macros.begin_group(),
            "endgroup" | "egroup" => self.macros.end_group(),
            "input" | "include" | "subfile" | "import" | "subimport" => self.read_file(name, token, flow),
            "usepackage" | "RequirePackage" => {
                self.input.optional();
                let names = source(&self.input.argument(false).unwrap_or_default());
                for name in names.rsplit(',') {
                    // Most packages are not the author's own, so one that is missing is no news.
                    drop(self.open(&format!("{}.sty", name.trim()), token));
                }
            }
            "newif" => {
                self.input.skip_spaces();
                let declared = self.input.next();
                if let Some(flag) = declared.as_ref().and_then(|token| token.command()?.strip_prefix("if")) {
                    self.macros.set(&format!("if{flag}"), Macro::of("\\iffalse"), true);
                    for value in ["true", "false"] {
                        let setter = Macro::of(&format!("\\def\\if{flag}{{\\if{value}}}"));
                        self.macros.set(&format!("{flag}{value}"), setter, true);
                    }
                }
            }
            "iftrue" | "ifmmode" => self.conditionals.push(true),
            "iffalse" => self.skip_branch(),
            "if" if self.input.eat('0') => self.skip_branch(),
            "else" if self.conditionals.last() == Some(&true) => {
                self.conditionals.pop();
                self.skip_branch();
            }
            "fi" => drop(self.conditionals.pop()),
            "else" => {}
            // Both branches of any other conditional are read.
            _ if is_conditional(name) => self.conditionals.push(false),
            _ => return false,
        }
        true
    }

    fn skip_branch(&mut self) {
        if self.input.skip_branch(is_conditional) != Some(false) {
            self.conditionals.push(false);
        }
    }

    fn read_file(&mut self, command: &str, token: &Token, flow: &mut Flow) {
        self.input.skip_spaces();
        let mut name = match self.input.peek().is_some_and(|next| next.is('{')) {
            true => source(&self.input.argument(false).unwrap_or_default()),
            false => {
                let is_name = |token: &Token| matches!(token.kind, Kind::Character(_));
                let letters = std::iter::from_fn(|| {
                    self.input.peek().is_some_and(is_name).then(|| self.input.next())?
                });
                source(&letters.collect::<Vec<_>>())
            }
        };
        if command.ends_with("import") {
            name = format!("{name}/{}", source(&self.input.argument(false).unwrap_or_default()));
        }
        let name = name.trim().trim_matches('"');
        let is_bare = !name.ends_with(".tex");
        let outcome = match is_bare.then(|| self.open(&format!("{name}.tex"), token)) {
            None | Some(Err(Refusal::Missing)) => self.open(name, token),
            Some(outcome) => outcome,
        };
        if let Err(refusal) = outcome {
            let (reason, hint) = match refusal {
                Refusal::Missing => ("it was not found".to_owned(), "put it in the paper's folder"),
                Refusal::Outside => {
                    ("it is outside the paper's folder".to_owned(), "copy it into that folder")
                }
                Refusal::Circular => ("it includes itself".to_owned(), "remove this line"),
                Refusal::Other(reason) => (reason, "paste its text into the paper, or verify it by itself"),
            };
            flow.note(format!("`{name}` was not read: {reason}"), hint, &self.place(token));
        }
    }

    fn open(&mut self, name: &str, from: &Token) -> Result<(), Refusal> {
        let path = inside_folder(name).ok_or(Refusal::Outside)?;
        let mut askers = std::iter::successors(Some(from.file), |file| self.parents[usize::from(*file)]);
        if askers.any(|file| *self.files[usize::from(file)] == path) {
            return Err(Refusal::Circular);
        }
        if self.files.len() > limits::INCLUDES {
            return Err(Refusal::Other(format!(
                "the paper passes the limit of {} included files",
                limits::INCLUDES
            )));
        }
        let bytes = (self.include)(&path).ok_or(Refusal::Missing)?;
        self.bytes += bytes.len();
        if self.bytes > limits::MANUSCRIPT_TEXT {
            let size = limits::MANUSCRIPT_TEXT >> 20;
            return Err(Refusal::Other(format!("the included files pass the limit of {size} MiB")));
        }
        let mut text = decode(&bytes).map_err(|error| Refusal::Other(error.to_string()))?;
        if path.ends_with(".sty") {
            text.insert_str(0, "\\makeatletter ");
        }
        self.input.push(lex(&text, self.files.len() as u16, 1, true));
        self.files.push(path.into());
        self.parents.push(Some(from.file));
        Ok(())
    }
}

enum Refusal {
    Missing,
    Outside,
    Circular,
    Other(String),
}

fn is_conditional(name: &str) -> bool {
    name.starts_with("if")
        && !["iff", "ifthenelse", "iftoggle", "ifbool", "ifdef", "ifstrequal"].contains(&name)
}

/// The path without `.` and `..`, unless it is absolute or climbs out.
fn inside_folder(path: &str) -> Option<String> {
    if path.starts_with(['/', '~', '|']) || path.contains([':', '\\', '\0']) {
        return None;
    }
    let mut parts = Vec::new();
    for part in path.split('/') {
        match part {
            "" | "." => {}
            ".." => drop(parts.pop()?),
            _ => parts.push(part),
        }
    }
    Some(parts.join("/"))
}

//! The tokens that are still to be read, and how a macro takes its arguments from them.

use super::tokens::{Kind, Token};
use crate::limits;

pub struct Input {
    /// The next token is the last.
    stack: Vec<Token>,
    /// Tokens that macros may still look at or make, which keeps the time linear.
    pub budget: usize,
}

impl Default for Input {
    fn default() -> Input {
        Input { stack: Vec::new(), budget: limits::MACRO_TOKENS }
    }
}

impl Input {
    pub fn push(&mut self, tokens: Vec<Token>) {
        self.stack.extend(tokens.into_iter().rev());
    }

    pub fn next(&mut self) -> Option<Token> {
        self.stack.pop()
    }

    pub fn peek(&self) -> Option<&Token> {
        self.stack.last()
    }

    pub fn skip_spaces(&mut self) {
        while self.stack.pop_if(|token| token.kind == Kind::Space).is_some() {}
    }

    pub fn eat(&mut self, c: char) -> bool {
        let spaces = self.stack.iter().rev().take(4).take_while(|token| token.kind == Kind::Space).count();
        let found = self.stack.iter().rev().nth(spaces).is_some_and(|token| token.is(c));
        if found {
            self.stack.truncate(self.stack.len() - spaces - 1);
        }
        found
    }

    /// Everything up to `end`, outside braces. Takes nothing if that does not come in this paragraph.
    pub fn until(&mut self, end: &Kind, is_long: bool) -> Option<Vec<Token>> {
        let (mut depth, mut length) = (0_usize, None);
        for (at, token) in self.stack.iter().rev().enumerate() {
            self.budget = self.budget.checked_sub(1)?;
            match &token.kind {
                kind if kind == end && depth == 0 => length = Some(at),
                Kind::Character('{') => depth += 1,
                Kind::Character('}') => depth = depth.checked_sub(1)?,
                Kind::BlankLine if !is_long => return None,
                _ => {}
            }
            if length.is_some() {
                break;
            }
        }
        let mut taken = self.stack.split_off(self.stack.len() - length? - 1);
        taken.reverse();
        taken.pop();
        Some(taken)
    }

    /// A group without its braces, or else one token.
    pub fn argument(&mut self, is_long: bool) -> Option<Vec<Token>> {
        self.skip_spaces();
        let first = self.stack.pop_if(|token| !token.is('}') && token.kind != Kind::BlankLine)?;
        if !first.is('{') {
            return Some(vec![first]);
        }
        let group = self.until(&Kind::Character('}'), is_long);
        if group.is_none() {
            self.stack.push(first);
        }
        group
    }

    pub fn optional(&mut self) -> Option<Vec<Token>> {
        self.eat('[').then(|| self.until(&Kind::Character(']'), false))?
    }

    /// Skips a branch of a conditional. Says whether it ended at `\else`.
    pub fn skip_branch(&mut self, is_conditional: impl Fn(&str) -> bool) -> Option<bool> {
        let mut depth = 0;
        for (at, token) in self.stack.iter().enumerate().rev() {
            self.budget = self.budget.checked_sub(1)?;
            match token.command() {
                Some(end @ ("fi" | "else")) if depth == 0 => {
                    let is_else = end == "else";
                    self.stack.truncate(at);
                    return Some(is_else);
                }
                Some("fi") => depth -= 1,
                Some(name) if is_conditional(name) => depth += 1,
                _ => {}
            }
        }
        None
    }
}

//! Looks inside calls too, and knows which of them bind a variable.

use super::{Call, Entry, Expr};

impl Call {
    /// The variable of an integral, a sum or a limit. It is bound in the first argument, and is the second.
    fn bound(&self) -> Option<&str> {
        match (self.name.text.as_str(), &self.args[..]) {
            ("integral" | "sum" | "limit", [_, Expr::Name(variable), _, ..]) => Some(&variable.text),
            _ => None,
        }
    }
}

impl Expr {
    /// The name and the arguments, if this is a call.
    pub fn as_call(&self) -> Option<(&str, &[Expr])> {
        if let Expr::Call(call) = self { Some((&call.name.text, &call.args)) } else { None }
    }

    /// Operands, arguments, and the time of an entry.
    pub fn parts(&self) -> Vec<&Expr> {
        match self {
            Expr::Call(call) => call.args.iter().collect(),
            Expr::Entry(entry) => entry.time.iter().collect(),
            _ => self.operands(),
        }
    }

    /// The same formula with each of its [`parts`](Self::parts) changed.
    pub fn map_parts(&self, mut change: impl FnMut(&Expr) -> Expr) -> Expr {
        match self {
            Expr::Call(call) => Expr::Call(Box::new(Call {
                name: call.name.clone(),
                primes: call.primes,
                args: call.args.iter().map(change).collect(),
            })),
            Expr::Entry(entry) => Expr::Entry(Box::new(Entry {
                time: entry.time.as_ref().map(&mut change),
                ..(**entry).clone()
            })),
            _ => self.map_operands(change),
        }
    }

    /// [`Self::map_parts`] with a change that can fail.
    pub fn try_map_parts<E>(&self, mut change: impl FnMut(&Expr) -> Result<Expr, E>) -> Result<Expr, E> {
        let mut changed =
            self.parts().into_iter().map(&mut change).collect::<Result<Vec<_>, E>>()?.into_iter();
        Ok(self.map_parts(|part| changed.next().unwrap_or_else(|| part.clone())))
    }

    /// Like [`Self::replace`], but inside calls as well. What has nothing to replace keeps its brackets.
    pub fn rewrite(&self, replacement: &mut dyn FnMut(&Expr) -> Option<Expr>) -> Expr {
        self.rewritten(replacement).unwrap_or_else(|| self.clone())
    }

    fn rewritten(&self, replacement: &mut dyn FnMut(&Expr) -> Option<Expr>) -> Option<Expr> {
        replacement(self).or_else(|| {
            let changed: Vec<_> = self.parts().into_iter().map(|part| part.rewritten(replacement)).collect();
            changed.iter().any(Option::is_some).then(|| {
                let mut changed = changed.into_iter();
                self.map_parts(|part| changed.next().flatten().unwrap_or_else(|| part.clone()))
            })
        })
    }

    /// Whether the formula or any part of it, however deep, is wanted.
    pub fn has_part(&self, is_wanted: &dyn Fn(&Expr) -> bool) -> bool {
        is_wanted(self) || self.parts().into_iter().any(|part| part.has_part(is_wanted))
    }

    /// Whether `variable` occurs outside the integrals, sums and limits that bind it.
    pub fn has_free(&self, variable: &str) -> bool {
        match self {
            Expr::Name(name) => name.text == variable,
            Expr::Call(call) if call.bound() == Some(variable) => {
                call.args[2..].iter().any(|arg| arg.has_free(variable))
            }
            _ => self.parts().into_iter().any(|part| part.has_free(variable)),
        }
    }

    /// The formula with `value` wherever `variable` is free.
    pub fn substituted(&self, variable: &str, value: &Expr) -> Expr {
        self.rewrite(&mut |part| match part {
            Expr::Name(name) if name.text == variable => Some(value.clone()),
            Expr::Call(call) if call.bound() == Some(variable) => {
                let mut call = call.clone();
                call.args[2..].iter_mut().for_each(|arg| *arg = arg.substituted(variable, value));
                Some(Expr::Call(call))
            }
            // A derivative is taken first, and then its value.
            Expr::Call(call)
                if call.name.text == "diff" && call.args.get(1) == Some(&Expr::name(variable)) =>
            {
                Some(Expr::call("limit", vec![part.clone(), Expr::name(variable), value.clone()]))
            }
            _ => None,
        })
    }
}

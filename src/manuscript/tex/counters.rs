//! The numbers that LaTeX gives to sections and equations.

use rustc_hash::FxHashMap;

use super::tokens::{Cursor, Token, lex, link, source};

#[derive(Default)]
pub struct Counters {
    values: FxHashMap<String, usize>,
    /// What `\theequation` and the like stand for.
    forms: FxHashMap<String, Vec<Token>>,
    /// The counter whose steps restart the equations.
    within: Option<String>,
    /// Inside `subequations`: the shared number, and how many letters are used.
    lettered: Option<(String, usize)>,
    /// The same for a run of IEEEtran's subnumbered rows.
    run: Option<(String, usize)>,
    class: String,
}

const LEVELS: [&str; 4] = ["chapter", "section", "subsection", "subsubsection"];

impl Counters {
    pub fn class(&mut self, class: &str) {
        class.clone_into(&mut self.class);
        if class == "IEEEtran" {
            self.define("section", "\\Roman{section}");
        }
    }

    pub fn define(&mut self, counter: &str, form: &str) {
        const LONGEST: usize = 200;
        let mut tokens = lex(form, 0, 0, false);
        tokens.truncate(LONGEST);
        link(&mut tokens);
        self.forms.insert(counter.to_owned(), tokens);
    }

    pub fn number_within(&mut self, parent: Option<&str>, is_shown: bool) {
        self.within = parent.map(str::to_owned);
        if is_shown {
            let prefix = parent.map_or(String::new(), |parent| format!("\\the{parent}."));
            self.define("equation", &format!("{prefix}\\arabic{{equation}}"));
        }
    }

    pub fn appendix(&mut self) {
        let top = if self.value("chapter") > 0 { "chapter" } else { "section" };
        self.set(top, 0);
        self.define(top, &format!("\\Alph{{{top}}}"));
        if self.class == "elsarticle" {
            self.number_within(Some("section"), true);
        }
    }

    pub fn value(&self, counter: &str) -> usize {
        self.values.get(counter).copied().unwrap_or(0)
    }

    pub fn set(&mut self, counter: &str, value: usize) {
        self.values.insert(counter.to_owned(), value);
    }

    pub fn step(&mut self, counter: &str) {
        if counter == "chapter" && !self.forms.contains_key("equation") {
            self.number_within(Some("chapter"), true);
        }
        self.set(counter, self.value(counter).saturating_add(1));
        let from_here = LEVELS.iter().skip_while(|level| **level != counter);
        from_here.clone().skip(1).for_each(|level| self.set(level, 0));
        if from_here.clone().any(|level| self.within.as_deref() == Some(level)) {
            self.set("equation", 0);
        }
    }

    pub fn subequations(&mut self, begins: bool) {
        self.lettered = None;
        self.lettered = begins.then(|| (self.next_equation(), 0));
    }

    pub fn next_subnumber(&mut self, begins_run: bool) -> String {
        let run = self.run.take().filter(|_| !begins_run);
        let (shared, letters) = run.unwrap_or_else(|| (self.next_equation(), 0));
        self.run = Some((shared.clone(), letters + 1));
        shared + &styled("alph", letters + 1)
    }

    pub fn next_equation(&mut self) -> String {
        self.run = None;
        if let Some((shared, letters)) = &mut self.lettered {
            *letters += 1;
            return format!("{shared}{}", styled("alph", *letters));
        }
        self.step("equation");
        self.shown("equation", 0)
    }

    fn shown(&self, counter: &str, depth: usize) -> String {
        if let Some(form) = self.forms.get(counter) {
            return self.print(form, depth + 1);
        }
        let parent = match counter {
            "section" if self.value("chapter") > 0 => "chapter",
            "subsection" => "section",
            _ => return self.value(counter).to_string(),
        };
        format!("{}.{}", self.shown(parent, depth + 1), self.value(counter))
    }

    /// The text of a form such as `\thesection.\arabic{equation}`, or of a `\tag`.
    pub fn print(&self, form: &[Token], depth: usize) -> String {
        const DEEPEST: usize = 3;
        let (mut text, mut rest) = (String::new(), Cursor(form));
        while let Some(token) = rest.next().filter(|_| depth <= DEEPEST && text.len() < 100) {
            match token.command() {
                Some(style @ ("arabic" | "alph" | "Alph" | "roman" | "Roman")) => {
                    text += &styled(style, self.value(source(rest.argument()).trim()));
                }
                Some("prime") => text.push('\''),
                Some(name) => text.extend(name.strip_prefix("the").map(|counter| self.shown(counter, depth))),
                None => text.extend(source(std::slice::from_ref(token)).matches(|c| !"{}$^()~ ".contains(c))),
            }
        }
        text.replace("--", "–")
    }
}

fn styled(style: &str, value: usize) -> String {
    const ONES: [&str; 10] = ["", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"];
    let text = match (style, value) {
        ("alph" | "Alph", 1..=26) => char::from(b'a' + value as u8 - 1).to_string(),
        ("roman" | "Roman", 1..40) => "x".repeat(value / 10) + ONES[value % 10],
        _ => value.to_string(),
    };
    if style.starts_with(char::is_uppercase) { text.to_uppercase() } else { text }
}

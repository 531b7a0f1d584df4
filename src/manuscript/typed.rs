//! Finds the formulas in running text: `p₀₁ = λ/(λ + μ)`, or `$K_0$ = 130`, typed wholly or partly as text.

use std::ops::Range;

use unicode_normalization::UnicodeNormalization;

pub use super::characters::Level;
use super::characters::{self, FUNCTIONS, append, append_character, append_text};
use super::{Piece, Place};

/// Stands for a part of a formula that could not be read.
pub const UNREADABLE: char = '\u{FFFD}';

pub struct Atom {
    pub content: Content,
    pub place: Place,
}

pub enum Content {
    Character(char, Level),
    Math(String),
}

impl Atom {
    pub fn character(&self) -> Option<(char, Level)> {
        match self.content {
            Content::Character(c, _) if c.is_whitespace() => Some((c, Level::Base)),
            Content::Character(c, level) => Some(
                characters::small(c)
                    .filter(|_| level == Level::Base)
                    .unwrap_or((characters::plain(c), level)),
            ),
            Content::Math(_) => None,
        }
    }

    pub fn is_space(&self) -> bool {
        self.character().is_some_and(|(c, _)| c.is_whitespace())
    }
}

const SHORT_WORDS: &str = "all also an and any are as at be but by can did do eq fig for get has he i.e if in is it its \
    let may no not now of on one or our out per put say see set so the to two up use was we who why";

pub fn is_prose(word: &str) -> bool {
    let lower = word.to_lowercase();
    let is_long = word.chars().count() > 3 && word != word.to_uppercase();
    (is_long && lower.contains(['a', 'e', 'i', 'o', 'u', 'y']) && !FUNCTIONS.contains(&word))
        || (word != word.to_uppercase() && SHORT_WORDS.split(' ').any(|short| short == lower))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Word,
    Prose,
    Number,
    /// A Greek letter, or another sign that only formulas have.
    Symbol,
    Script(Level),
    Native,
    Operator,
    Open,
    Close,
    /// A prime, a star or a point, when it touches what it follows.
    Suffix,
    Comma,
    Space,
}

struct Item {
    kind: Kind,
    atoms: Range<usize>,
    text: String,
    /// Whether it is native mathematics that is an equation by itself.
    has_equals: bool,
}

fn kind(atom: &Atom) -> Kind {
    match atom.character() {
        None => Kind::Native,
        Some((c, Level::Base)) => match c {
            _ if c.is_whitespace() => Kind::Space,
            '(' | '[' | '{' => Kind::Open,
            ')' | ']' | '}' => Kind::Close,
            ',' | ';' => Kind::Comma,
            '.' | '\'' | '’' | '′' | '″' | '!' | '%' => Kind::Suffix,
            ':' | '"' | '“' | '”' | '‘' | '?' | '—' | '•' | '&' | '#' | '`' => Kind::Prose,
            '0'..='9' => Kind::Number,
            'Α'..='ω' | '∞' | '∫' | '∑' | '∏' | '√' => Kind::Symbol,
            'Ⓢ' | 'ⓢ' => Kind::Operator,
            '\u{300}'..='\u{36F}' => Kind::Word,
            _ if c.is_alphabetic() => Kind::Word,
            _ => Kind::Operator,
        },
        Some((_, level)) => Kind::Script(level),
    }
}

fn items(atoms: &[Atom]) -> Vec<Item> {
    let mut items: Vec<Item> = Vec::new();
    for (at, atom) in atoms.iter().enumerate() {
        let kind = kind(atom);
        let runs = matches!(kind, Kind::Word | Kind::Number | Kind::Space | Kind::Script(_));
        if !runs || items.last().is_none_or(|last| last.kind != kind) {
            let has_equals = matches!(&atom.content, Content::Math(latex)
                if latex.contains('=') && !["\\sum", "\\prod"].iter().any(|sign| latex.starts_with(sign)));
            items.push(Item { kind, atoms: at..at, text: String::new(), has_equals });
        }
        if let Some(item) = items.last_mut() {
            item.atoms.end = at + 1;
            item.text.extend(atom.character().map(|(c, _)| c));
        }
    }
    for at in 0..items.len() {
        let kind_at = |at: Option<usize>| at.and_then(|at| items.get(at)).map(|item| item.kind);
        let (before, after) = (kind_at(at.checked_sub(1)), kind_at(Some(at + 1)));
        let is_sign =
            |side: Option<&Item>| side.is_some_and(|item| item.kind == Kind::Operator && item.text != "-");
        let touches =
            |kind| !matches!(kind, None | Some(Kind::Space | Kind::Prose | Kind::Comma | Kind::Suffix));
        let near = |step: isize| {
            let mut side = (1..=2).filter_map(|far| items.get(at.checked_add_signed(far * step)?));
            side.find(|item| item.kind != Kind::Space)
        };
        let is_hyphen = |side: Option<&Item>| side.is_some_and(|item| item.text == "-");
        // In `p = as/(1 - qs)`, "as" is a product.
        let is_held =
            |side: Option<&Item>, bracket| is_sign(side) || side.is_some_and(|item| item.kind == bracket);
        let is_factor = (is_held(near(-1), Kind::Open) && is_held(near(1), Kind::Close))
            && (is_sign(near(-1)) || is_sign(near(1)))
            || (items[at].text.len() <= 3 && matches!(after, Some(Kind::Script(_))))
            || (items[at].text.len() <= 3
                && touches(before)
                && touches(after)
                && before != Some(Kind::Open)
                && !is_hyphen(near(1)));
        let text = items[at].text.as_str();
        let is_text = match items[at].kind {
            Kind::Word => is_prose(text) && !is_factor,
            Kind::Script(_) => {
                matches!(before, None | Some(Kind::Prose | Kind::Comma))
                    || (["st", "nd", "rd", "th"].contains(&text) && items[at - 1].text != "e")
            }
            Kind::Suffix if text == "." => {
                !touches(after) || !(touches(before) || after == Some(Kind::Number))
            }
            Kind::Suffix => matches!(before, None | Some(Kind::Space | Kind::Prose)),
            _ => false,
        };
        if is_text {
            items[at].kind = Kind::Prose;
        }
    }
    items
}

/// Whether the space at `at` is beside a small equation object within a typed equation, which begins at `start`.
fn is_inset(items: &[Item], start: usize, at: usize) -> bool {
    let is_part = |item: &Item| item.kind != Kind::Space && item.kind != Kind::Prose;
    let is_factor = |word: &mut dyn Iterator<Item = &Item>| {
        word.take_while(|item| is_part(item)).any(|item| match item.kind {
            Kind::Native => !item.has_equals,
            kind => matches!(kind, Kind::Script(_) | Kind::Symbol),
        })
    };
    items[start..at].iter().rev().take(256).any(|item| item.text == "=")
        && is_factor(&mut items[start..at].iter().rev())
        && is_factor(&mut items[at + 1..].iter())
}

/// The runs of items that could each be one formula.
fn stretches(items: &[Item]) -> Vec<Range<usize>> {
    let (mut found, mut start, mut depth) = (Vec::new(), 0, 0_usize);
    for (at, item) in items.iter().enumerate() {
        let sides = [at.checked_sub(1).map(|at| items[at].kind), items.get(at + 1).map(|item| item.kind)];
        let is_wide = item.text.chars().count() > 2 || item.text.contains(['\t', '\n']);
        let ends = match item.kind {
            Kind::Prose => true,
            Kind::Comma => depth == 0,
            Kind::Close => {
                let next = items[at + 1..].iter().find(|next| next.kind != Kind::Space);
                depth == 0 && next.is_none_or(|next| next.kind == Kind::Prose)
            }
            Kind::Space => {
                let is_apart = is_wide || sides.contains(&Some(Kind::Native)) && !is_inset(items, start, at);
                is_apart && depth == 0 && !sides.contains(&Some(Kind::Operator))
            }
            _ => false,
        };
        depth = (depth + usize::from(item.kind == Kind::Open))
            .saturating_sub(usize::from(item.kind == Kind::Close));
        if ends {
            found.push(start..at);
            (start, depth) = (at + 1, 0);
        }
    }
    found.push(start..items.len());
    found
}

/// Leaves out what belongs to the sentence: a dash, an article, the bracket of an aside.
fn trimmed(items: &[Item], Range { mut start, mut end }: Range<usize>) -> Range<usize> {
    let count = |kind| items[start..end].iter().filter(|item| item.kind == kind).count() as isize;
    let mut unclosed = count(Kind::Open) - count(Kind::Close);
    let is_dash = |item: &Item| ["-", "–"].contains(&item.text.as_str());
    let (after_prose, before_prose) =
        (start > 0, items.get(end).is_some_and(|item| item.kind == Kind::Prose));
    let before_word = before_prose && items[end].text.starts_with(char::is_alphabetic);
    while start < end {
        let (first, last) = (&items[start], &items[end - 1]);
        let then = |far: usize| items[..end].get(start + far).map(|item| item.kind);
        let is_loose = then(1) == Some(Kind::Space) && then(2) != Some(Kind::Operator);
        if first.kind == Kind::Space
            || (after_prose && is_dash(first) && (items[start - 1].kind == Kind::Prose || is_loose))
            || (matches!(first.kind, Kind::Word | Kind::Number)
                && is_loose
                && (after_prose || first.text == "A"))
        {
            start += 1;
        } else if after_prose
            && first.kind == Kind::Word
            && then(2) == Some(Kind::Word)
            && items[start + 1].text == "."
        {
            // An abbreviation such as "w.r.t".
            start += 2;
        } else if first.kind == Kind::Open && unclosed > 0 && before_word {
            (start, unclosed) = (start + 1, unclosed - 1);
        } else if last.kind == Kind::Open {
            (end, unclosed) = (end - 1, unclosed - 1);
        } else if last.kind == Kind::Space
            || (before_word && (is_dash(last) || last.text == "="))
            || (before_word && last.text == "a" && end > start + 2 && is_dash(&items[end - 3]))
        {
            end -= 1;
        } else {
            break;
        }
    }
    start..end
}

fn is_formula(items: &[Item]) -> bool {
    let has = |wanted: fn(&Item) -> bool| items.iter().any(wanted);
    let is_accented = |item: &Item| item.text.contains(|c| ('\u{300}'..='\u{36F}').contains(&c));
    let solid: Vec<_> = items.iter().filter(|item| item.kind != Kind::Space).collect();
    let is_value = matches!(&solid[..], [name, equals, value @ ..] if name.kind == Kind::Word && equals.text == "="
        && value.iter().any(|item| item.kind == Kind::Number) && value.iter().all(|item| item.kind != Kind::Word));
    is_value
        || has(is_accented)
        || has(|item| matches!(item.kind, Kind::Symbol | Kind::Script(_) | Kind::Native))
}

fn latex(items: &[Item], atoms: &[Atom]) -> String {
    let mut latex = String::new();

    for item in items {
        let text = item.text.as_str();
        match (item.kind, &atoms[item.atoms.start].content) {
            (_, Content::Math(native)) => append(&mut latex, native),
            (Kind::Space, _) => latex.push(' '),
            (Kind::Script(level), _) => {
                latex.truncate(latex.trim_end().len());
                latex.push_str(if level == Level::Sub { "_{" } else { "^{" });
                append_text(&mut latex, text);
                latex.push('}');
            }
            (Kind::Word, _) if FUNCTIONS.contains(&text) => latex.push_str(&format!("\\{text}")),
            (Kind::Word, _) => {
                let mut letters = text.nfd().peekable();
                while let Some(letter) = letters.next() {
                    match letters.next_if(|mark| !mark.is_alphabetic()).and_then(characters::accent) {
                        Some(accent) => latex.push_str(&format!("\\{accent}{{{letter}}}")),
                        None => append_character(&mut latex, letter),
                    }
                }
            }
            _ => append_text(&mut latex, text),
        }
    }
    latex
}

pub fn pieces(atoms: &[Atom]) -> Vec<Piece> {
    let items = items(atoms);
    let (mut pieces, mut done) = (Vec::new(), 0);
    let text = |items: &[Item]| -> String {
        let spell = |item: &Item| match item.kind {
            Kind::Space if item.text.contains('\n') => "\n".to_owned(),
            Kind::Space => " ".to_owned(),
            _ => item.text.clone(),
        };
        items.iter().map(spell).collect()
    };
    for stretch in stretches(&items) {
        let stretch = trimmed(&items, stretch);
        let formula = &items[stretch.clone()];
        if is_formula(formula) {
            pieces.push(Piece::Text(text(&items[done..stretch.start])));
            let typed = formula.iter().any(|item| item.kind != Kind::Native);
            let place = atoms[formula[0].atoms.start].place.clone();
            pieces.push(Piece::Math { latex: latex(formula, atoms), place, typed });
            done = stretch.end;
        }
    }
    pieces.push(Piece::Text(text(&items[done..]).trim_end().to_owned()));
    if let Some(Piece::Text(first)) = pieces.first_mut() {
        *first = first.trim_start().to_owned();
    }
    pieces.retain(|piece| !matches!(piece, Piece::Text(text) if text.is_empty()));
    pieces
}

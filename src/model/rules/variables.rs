//! The variables of a model, and a state as their values packed into words.

use itertools::Itertools;

use crate::syntax::Name;

/// One name of a `var` line: a variable, or a row of them.
#[derive(Clone, Debug)]
pub struct Declared {
    pub name: Name,
    /// The lowest index, if it is a row.
    pub first_index: Option<i64>,
    pub vars: std::ops::Range<usize>,
    pub range: [i64; 2],
    /// Its values in order, if they are not numbers.
    pub names: Vec<String>,
}

#[derive(Clone, Copy, Debug)]
struct Field {
    declared: usize,
    low: i64,
    word: usize,
    shift: u32,
    mask: u64,
}

#[derive(Clone, Debug, Default)]
pub struct Variables {
    pub declared: Vec<Declared>,
    pub start: Vec<i64>,
    fields: Vec<Field>,
    /// With the gaps at the ends of words.
    pub bits: usize,
}

impl Declared {
    pub fn value(&self, value: i64) -> String {
        self.names.get(value as usize).cloned().unwrap_or_else(|| value.to_string())
    }
}

impl Variables {
    /// `declared.vars` must begin where the variables so far end.
    pub fn add(&mut self, declared: Declared, start: i64) {
        let [low, high] = declared.range;
        let width = (i64::BITS - (high - low).leading_zeros()).max(1) as usize;
        for _ in declared.vars.clone() {
            if self.bits % 64 + width > 64 {
                self.bits = self.bits.next_multiple_of(64);
            }
            let (word, shift, mask) = (self.bits / 64, (self.bits % 64) as u32, (1 << width) - 1);
            self.fields.push(Field { declared: self.declared.len(), low, word, shift, mask });
            self.start.push(start);
            self.bits += width;
        }
        self.declared.push(declared);
    }

    pub fn find(&self, name: &str) -> Option<&Declared> {
        self.declared.iter().find(|declared| declared.name.text == name)
    }

    pub fn of(&self, var: usize) -> &Declared {
        &self.declared[self.fields[var].declared]
    }

    /// `failed`, or `x[3]`.
    pub fn name(&self, var: usize) -> String {
        let declared = self.of(var);
        match declared.first_index {
            Some(first) => format!("{}[{}]", declared.name, first + (var - declared.vars.start) as i64),
            None => declared.name.text.clone(),
        }
    }

    pub fn words(&self) -> usize {
        self.bits.div_ceil(64).max(1)
    }

    /// The number of combinations of values, of which some may never be reached.
    pub fn combinations(&self) -> f64 {
        let each = |declared: &Declared| {
            ((declared.range[1] - declared.range[0] + 1) as f64).powi(declared.vars.len() as i32)
        };
        self.declared.iter().map(each).product()
    }

    #[inline]
    pub fn set(&self, words: &mut [u64], var: usize, value: i64) {
        let Field { low, word, shift, mask, .. } = self.fields[var];
        words[word] = words[word] & !(mask << shift) | ((value - low) as u64) << shift;
    }

    pub fn unpack(&self, words: &[u64], values: &mut [i64]) {
        for (value, field) in values.iter_mut().zip(&self.fields) {
            *value = field.low + (words[field.word] >> field.shift & field.mask) as i64;
        }
    }

    /// `failed = 1, server = away, x = (0, 1)`
    pub fn label(&self, values: &[i64]) -> String {
        let part = |declared: &Declared| {
            let values = values[declared.vars.clone()].iter().map(|value| declared.value(*value)).join(", ");
            match declared.first_index {
                Some(_) => format!("{} = ({values})", declared.name),
                None => format!("{} = {values}", declared.name),
            }
        };
        self.declared.iter().map(part).join(", ")
    }
}

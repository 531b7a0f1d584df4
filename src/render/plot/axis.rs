//! An axis whose ticks can be read, however narrow or wide its range is.

use itertools::Itertools;

use super::Scale;
use crate::render::decimal::float_decimal;

/// Values that share this many digits are drawn less a round number. TeX reckons with only about six.
const SHARED_DIGITS: f64 = 4.0;
/// Below this ratio of the ends, a logarithmic scale cannot be told from a linear one.
const LEAST_RATIO: f64 = 1.1;
const MOST_TICKS: usize = 10;

pub struct Axis {
    /// What is subtracted from each value before it is drawn. The ends and the ticks are less this.
    pub offset: f64,
    pub low: f64,
    pub high: f64,
    pub scale: Scale,
    /// Each place with its decimal.
    pub ticks: Vec<(f64, String)>,
}

impl Axis {
    /// The axis from the least value to the greatest, for ticks whose labels have `room` characters in all.
    pub fn horizontal(values: impl Iterator<Item = f64>, room: usize) -> Axis {
        Axis::linear(span(values), 0.0, room)
    }

    pub fn vertical(values: impl Iterator<Item = f64>, scale: Scale) -> Axis {
        let (low, high) = span(values);
        if scale == Scale::Linear || high < low * LEAST_RATIO || low <= 0.0 {
            return Axis::linear((low, high), 0.04, usize::MAX);
        }
        let margin = 10f64.powf(0.04 * (high.log10() - low.log10()).min(100.0));
        let (low, high) = (low / margin, high * margin);
        let decades = low.log10().floor() as i32..=high.log10().floor() as i32;
        let multiples = |digits: &[u8], gap: i32| {
            let all = decades.clone().filter(|decade| decade % gap == 0).cartesian_product(digits);
            let values = all.filter_map(|(decade, digit)| format!("{digit}e{decade}").parse().ok());
            labelled(values.filter(|value| (low..=high).contains(value)))
        };
        let choices = [1, 2, 5, 10, 20, 50, 100].into_iter().map(|gap| multiples(&[1], gap));
        let ticks =
            [multiples(&[1, 2, 5], 1)].into_iter().chain(choices).find(|ticks| ticks.len() <= MOST_TICKS);
        let ticks =
            ticks.filter(|ticks| ticks.len() >= 3).unwrap_or_else(|| even_ticks(low, high, usize::MAX));
        Axis { offset: 0.0, low, high, scale, ticks }
    }

    fn linear((low, high): (f64, f64), margin: f64, room: usize) -> Axis {
        let shared = (high.abs() / (high - low)).log10().floor();
        let offset = if shared < SHARED_DIGITS {
            0.0
        } else {
            float_decimal(high, shared as u32 - 1).parse().unwrap_or(0.0)
        };
        let margin = margin * (high - low);
        let (low, high) = (low - offset - margin, high - offset + margin);
        Axis { offset, low, high, scale: Scale::Linear, ticks: even_ticks(low, high, room) }
    }

    /// Where a value that is already less the offset lies, from 0 to 1.
    pub fn share(&self, value: f64) -> f64 {
        let height = |value: f64| if self.scale == Scale::Logarithmic { value.ln() } else { value };
        (height(value) - height(self.low)) / (height(self.high) - height(self.low))
    }

    /// The name of what is drawn, as in `A - 1`. `number` spells a decimal.
    pub fn title(&self, name: String, number: impl Fn(&str) -> String) -> String {
        let size = number(&float_decimal(self.offset.abs(), 15));
        match self.offset {
            0.0 => name,
            offset => format!("{name} {} {size}", if offset > 0.0 { number("-") } else { "+".to_owned() }),
        }
    }
}

/// The least and greatest of some numbers, moved apart if only rounding separates them.
fn span(values: impl Iterator<Item = f64>) -> (f64, f64) {
    let (low, high) = values.minmax_by(f64::total_cmp).into_option().unwrap_or((0.0, 1.0));
    let size = low.abs().max(high.abs());
    let room = if size < 1e-290 { 1.0 } else { size / 10.0 };
    if high - low > 1e-13 * room { (low, high) } else { (low - room, high + room) }
}

fn labelled(values: impl Iterator<Item = f64>) -> Vec<(f64, String)> {
    let label = |value: f64| float_decimal(value, if (1e-4..1e7).contains(&value.abs()) { 9 } else { 6 });
    values.map(|value| (value, label(value))).collect()
}

/// The multiples of the finest round step whose labels fit.
fn even_ticks(low: f64, high: f64, room: usize) -> Vec<(f64, String)> {
    let decade = 10f64.powf((high - low).log10().floor() - 1.0);
    let ticks = |times: f64| {
        let step = times * decade;
        let counts = (low / step - 1e-6).ceil() as i64..=(high / step + 1e-6).floor() as i64;
        let ticks = labelled(counts.map(|count| count as f64 * step));
        // An exponent is printed as a power of ten.
        let width = |(_, label): &(f64, String)| label.len() + if label.contains('e') { 4 } else { 2 };
        let needed = ticks.iter().map(width).max().unwrap_or(0) as f64 * (high - low) / step;
        (ticks.len() <= MOST_TICKS && needed <= room as f64).then_some(ticks)
    };
    [1.0, 2.0, 5.0, 10.0, 20.0, 50.0].into_iter().find_map(ticks).unwrap_or_default()
}

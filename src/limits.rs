//! Bounds on work, set well above real use, so that absurd input is refused quickly.

/// The limits that an option can raise.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// Terms of a closed form, or of a polynomial on the way to it (`--max-terms`).
    pub terms: usize,
    /// States, also after clocks are expanded into phases (`--max-states`).
    pub states: usize,
    /// Steps of all passages through non-regenerative states (`--max-passages`).
    pub passages: usize,
    /// Points of a sweep, a plot or a transient (`--max-points`).
    pub points: usize,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { terms: 5_000_000, states: 200_000, passages: 2_000_000, points: 10_000_000 }
    }
}

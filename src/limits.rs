//! Bounds on work, set well above real use, so that absurd input is refused quickly.

use crate::error::Error;

/// The limits on work that a caller can raise. Start from the default, and assign to its fields.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// Terms of a closed form, or of a polynomial on the way to it (`--max-terms`).
    pub terms: usize,
    /// States, also after clocks are expanded into phases (`--max-states`).
    pub states: usize,
    /// Steps of all passages through non-regenerative states (`--max-passages`).
    pub passages: usize,
    /// Points of a sweep, a plot or a transient (`--max-points`).
    pub points: usize,
    /// States that are solved in sparse floating point, if this is more than `states` (`--max-states` sets both).
    pub sparse_states: usize,
    /// Arcs that rules, phases or passages give (`--max-arcs`).
    pub arcs: usize,
    /// Numbers that an elimination in floating point holds (`--max-fill`).
    pub fill: usize,
    /// It goes wherever the limits do.
    pub(crate) arithmetic: Arithmetic,
}

/// How the values of measures are computed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Arithmetic {
    /// Exactly while that takes a moment, and otherwise in sparse floating point.
    #[default]
    Automatic,
    /// Exactly, as far as the laws allow, however long that takes.
    Exact,
    /// In sparse floating point, with an estimate of the error.
    Float,
}

impl Limits {
    /// Bytes in an input file of any kind. Most kinds have a lower limit. This limit cannot be raised.
    pub const FILE_SIZE: usize = LONG_FILE_SIZE;

    /// A `states` below its default holds for every method.
    pub(crate) fn most_states(&self) -> usize {
        if self.states < Limits::default().states { self.states } else { self.states.max(self.sparse_states) }
    }
    /// The problems of an error that are worth showing. Later ones may lack their hints.
    pub const PROBLEMS: usize = ERRORS;
}

impl Default for Limits {
    fn default() -> Limits {
        Limits {
            terms: 5_000_000,
            states: 200_000,
            passages: 2_000_000,
            points: 10_000_000,
            sparse_states: 3_000_000,
            arcs: 40_000_000,
            fill: 120_000_000,
            arithmetic: Arithmetic::Automatic,
        }
    }
}

/// Bytes in an input file.
pub const FILE_SIZE: usize = 64 << 20;
/// Bytes in a DRN file once it is unpacked, and in a model file as `import` or `expand` writes it.
pub const LONG_FILE_SIZE: usize = 1 << 30;
/// Levels of brackets, divisions and powers in one formula.
pub const NESTING: usize = 256;
/// An exponent, and the degree that a formula reaches through its shorthands.
pub const EXPONENT: u64 = 1_000_000;
/// Decimal digits of a numerator or a denominator in a formula.
pub const DIGITS: u64 = 100_000;
/// States, and arrows, that `diagram` lays out.
pub const DRAWN: usize = 2000;
/// Points of one curve of a plot.
pub const CURVE_POINTS: usize = 100_000;
/// Values in one table or figure of a report.
pub const EXHIBITED: usize = 5000;
/// Bytes of a manuscript that is text, and of all the files that it includes.
pub const MANUSCRIPT_TEXT: usize = 8 << 20;
/// Files that a manuscript includes.
pub const INCLUDES: usize = 500;
/// Macros inside macros.
pub const MACRO_DEPTH: u8 = 64;
/// Tokens that a manuscript's macros read and make.
pub const MACRO_TOKENS: usize = 8_000_000;
/// Cells in all the tables of a manuscript.
pub const CELLS: usize = 1_000_000;
/// Entries of a Word file's zip archive.
pub const ZIP_ENTRIES: usize = 50_000;
/// Levels of a Word file's XML.
pub const XML_DEPTH: usize = 128;
/// Errors of one run that are worked out with their hints.
pub const ERRORS: usize = 100;

/// Parts of the rules once each `for`, tag and shorthand is written out.
pub const RULE_PARTS: usize = 5_000_000;
/// An arc that is listed takes the memory of this many that are not.
pub const LISTED_ARC_COST: usize = 20;

pub fn states_pass(count: usize, limit: usize) -> Error {
    Error::limit(format!("{count} states pass the limit of {limit}")).hint("raise it with --max-states")
}

pub fn too_many_states(source: &str, limit: usize) -> Error {
    Error::limit(format!("{source} more than the limit of {limit} states"))
        .hint("choose smaller sizes, or raise --max-states")
}

pub fn too_many_phases(limit: usize) -> Error {
    Error::limit(format!("the clocks expand into more than the limit of {limit} states"))
        .hint("use fewer stages, or `simulate`, or raise --max-states")
}

pub fn too_many_arcs(source: &str, limit: usize) -> Error {
    Error::limit(format!("{source} more than the limit of {limit} arcs"))
        .hint("choose a smaller model, or raise --max-arcs")
}

pub fn too_much_fill(fill: f64, limits: &Limits) -> Error {
    Error::limit(format!("iteration does not settle on this chain, and elimination needs room for {fill:.1e} numbers or more, past the limit of {}", limits.fill))
        .hint("raise it with --max-fill; each number takes 8 bytes")
}

pub fn too_much_work(work: &str, limits: &Limits) -> Error {
    Error::limit(format!("{work} passes the work that the limit of {} on fill allows", limits.fill))
        .hint("raise it with --max-fill")
}

pub fn chain_too_large() -> Error {
    Error::limit(format!("written out, the chain passes the limit of {} GiB", LONG_FILE_SIZE >> 30))
        .hint("describe it by rules, which need no list of states")
}

pub fn file_too_large() -> Error {
    Error::limit(format!("the file passes the limit of {} MiB", FILE_SIZE >> 20))
        .hint("check that this is the model file")
}

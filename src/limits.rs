//! Bounds on work, set well above real use, so that absurd input is refused quickly.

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
}

impl Limits {
    /// Bytes in an input file. This limit cannot be raised.
    pub const FILE_SIZE: usize = FILE_SIZE;
    /// The problems of an error that are worth showing. Later ones may lack their hints.
    pub const PROBLEMS: usize = ERRORS;
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { terms: 5_000_000, states: 200_000, passages: 2_000_000, points: 10_000_000 }
    }
}

/// Bytes in an input file.
pub const FILE_SIZE: usize = 64 << 20;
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

pub fn file_too_large() -> crate::error::Error {
    crate::error::Error::limit(format!("the file passes the limit of {} MiB", FILE_SIZE >> 20))
        .hint("check that this is the model file")
}

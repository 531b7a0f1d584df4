//! From the bytes of a file, however an editor saved it, to text with `\n` line ends.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Error, Result};

const FOREIGN: [(&[u8], &str); 4] = [
    (b"%PDF", "a PDF"),
    (b"PK\x03\x04", "a Word file or another zip archive"),
    (b"\xD0\xCF\x11\xE0", "a Word file"),
    (b"{\\rtf", "a rich text file"),
];

/// Reads UTF-8, UTF-16 or Windows-1252.
pub fn decode(bytes: &[u8]) -> Result<String> {
    let not_text = |kind: &str| {
        Error::new(format!("this is {kind}, not plain text"))
            .hint("copy the model into a text editor and save it as plain text, such as model.rgp")
    };
    if let Some((_, kind)) = FOREIGN.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        return Err(not_text(kind));
    }
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked_encoding(bytes), 0));
    let (text, damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    // DOS tools end a file with Ctrl-Z.
    let text = text.trim_end_matches(['\0', '\u{1A}']);
    if text.contains('\0') {
        return Err(not_text("a binary file"));
    }
    if text.contains("\u{1B}[") {
        return Err(Error::new("the file holds the colour codes of a terminal")
            .hint("remove them, or copy the text from the screen into an editor"));
    }
    if damaged {
        let line = text.split('\u{FFFD}').next().map_or(0, |before| before.matches('\n').count()) + 1;
        return Err(Error::new(format!("line {line} has bytes that are not {}", encoding.name()))
            .hint("save the file again as UTF-8"));
    }
    Ok(text.replace("\r\n", "\n").replace(['\r', '\u{B}', '\u{C}', '\u{85}', '\u{2028}', '\u{2029}'], "\n"))
}

fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, ..] => UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}

//! The parts of a Word file, which is a zip archive of XML.

use rawzip::{CompressionMethod, ZipArchive};
use roxmltree::{Document, Node};

use crate::error::{Error, Result};
use crate::limits;

pub fn damaged(reason: impl std::fmt::Display) -> Error {
    Error::new(format!("this Word file is damaged: {reason}"))
        .hint("open it in Word and save it again as .docx")
}

fn passes(limit: String) -> Error {
    Error::limit(format!("this Word file passes the limit of {limit}")).hint("verify it a chapter at a time")
}

/// The text of the first entry whose name is wanted.
pub fn part(bytes: &[u8], is_wanted: impl Fn(&str) -> bool) -> Result<Option<String>> {
    let archive = ZipArchive::from_slice(bytes).map_err(damaged)?;
    let (mut entries, mut count) = (archive.entries(), 0);
    while let Some(entry) = entries.next_entry().map_err(damaged)? {
        count += 1;
        if count > limits::ZIP_ENTRIES {
            return Err(passes(format!("{} zip entries", limits::ZIP_ENTRIES)));
        }
        if !is_wanted(&String::from_utf8_lossy(entry.file_path().as_ref()).replace('\\', "/")) {
            continue;
        }
        let packed = archive.get_entry(entry.wayfinder()).map_err(damaged)?.data();
        let data = match entry.compression_method() {
            CompressionMethod::STORE => packed.to_vec(),
            _ => miniz_oxide::inflate::decompress_to_vec_with_limit(packed, limits::FILE_SIZE).map_err(
                |error| match error.status {
                    miniz_oxide::inflate::TINFLStatus::HasMoreOutput => {
                        passes(format!("{} MiB for one unpacked entry", limits::FILE_SIZE >> 20))
                    }
                    _ => damaged("an entry cannot be unpacked"),
                },
            )?,
        };
        if rawzip::crc32(&data) != entry.crc32() {
            return Err(damaged("an entry fails its checksum"));
        }
        let (encoding, mark) = encoding_rs::Encoding::for_bom(&data).unwrap_or((encoding_rs::UTF_8, 0));
        return Ok(Some(encoding.decode_without_bom_handling(&data[mark..]).0.into_owned()));
    }
    Ok(None)
}

pub fn parse(xml: &str) -> Result<Document<'_>> {
    // The parser and the readers recurse, so the depth is checked first.
    let (mut depth, mut rest) = (0_usize, xml);
    while let Some((_, tag)) = rest.split_once('<') {
        let mut quote = None;
        let closes = |c: char| {
            quote = if quote == Some(c) { None } else { quote.or(matches!(c, '"' | '\'').then_some(c)) };
            c == '>' && quote.is_none()
        };
        let special = [("!--", "-->"), ("![CDATA[", "]]>"), ("?", "?>")]
            .into_iter()
            .find(|(open, _)| tag.starts_with(open));
        let Some(end) = special.map_or_else(|| tag.find(closes), |(_, close)| tag.find(close)) else { break };
        if tag.starts_with('/') {
            depth = depth.saturating_sub(1);
        } else if special.is_none() && !tag[..end].ends_with('/') {
            depth += 1;
        }
        if depth > limits::XML_DEPTH {
            return Err(passes(format!("{} levels of XML", limits::XML_DEPTH)));
        }
        rest = &tag[end..];
    }
    Document::parse(xml).map_err(damaged)
}

/// Elements are known by their local names, which Word's two dialects of XML share.
pub trait Element<'a>: Sized {
    fn name(&self) -> &'a str;
    fn child(&self, name: &str) -> Option<Self>;
    fn get(&self, attribute: &str) -> Option<&'a str>;
    /// The `val` of the element at the end of `path`; empty if it has none.
    fn value(&self, path: &[&str]) -> Option<&'a str>;

    fn is_on(&self, path: &[&str]) -> bool {
        self.value(path).is_some_and(|value| !["0", "false", "off"].contains(&value))
    }
}

impl<'a> Element<'a> for Node<'a, 'a> {
    fn name(&self) -> &'a str {
        self.tag_name().name()
    }

    fn child(&self, name: &str) -> Option<Self> {
        self.children().find(|child| child.name() == name)
    }

    fn get(&self, attribute: &str) -> Option<&'a str> {
        self.attributes().find(|own| own.name() == attribute).map(|own| own.value())
    }

    fn value(&self, path: &[&str]) -> Option<&'a str> {
        let Some((first, rest)) = path.split_first() else { return Some(self.get("val").unwrap_or("")) };
        // A run of mathematics has two `rPr`. Properties come first, so a long element is not searched.
        let mut early = self.children().filter(Node::is_element).take(40);
        early.find_map(|child| (child.name() == *first).then(|| child.value(rest))?)
    }
}

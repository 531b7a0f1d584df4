//! Packs a body and its pictures, with the styles, into the zip archive that a .docx file is.

use std::io::Write;

use rawzip::{CompressionMethod, ZipArchiveWriter};

const HEAD: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"yes\"?>\n";
const SCHEMAS: &str = "http://schemas.openxmlformats.org";
const PARTS: [(&str, &str); 3] = [
    ("styles", include_str!("styles.xml")),
    ("numbering", include_str!("numbering.xml")),
    ("settings", include_str!("settings.xml")),
];
/// A4 with margins of 2.2 cm, in twentieths of a point.
const PAGE: &str = "<w:sectPr><w:pgSz w:w=\"11906\" w:h=\"16838\"/><w:pgMar w:top=\"1247\" w:right=\"1247\" \
    w:bottom=\"1247\" w:left=\"1247\" w:header=\"709\" w:footer=\"709\" w:gutter=\"0\"/></w:sectPr>";
pub const TEXT_WIDTH: usize = 11906 - 2 * 1247;
pub const PICTURE_TYPE: &str = if cfg!(feature = "png") { "png" } else { "svg" };

/// The body knows the n-th picture, from 1, as `picture{n}`.
pub fn package(body: &str, pictures: Vec<Vec<u8>>) -> Vec<u8> {
    let document = format!(
        "<w:document xmlns:w=\"{SCHEMAS}/wordprocessingml/2006/main\" xmlns:m=\"{SCHEMAS}/officeDocument/2006/math\" \
         xmlns:r=\"{SCHEMAS}/officeDocument/2006/relationships\" \
         xmlns:wp=\"{SCHEMAS}/drawingml/2006/wordprocessingDrawing\" xmlns:a=\"{SCHEMAS}/drawingml/2006/main\" \
         xmlns:pic=\"{SCHEMAS}/drawingml/2006/picture\"><w:body>\n{body}{PAGE}</w:body></w:document>"
    );
    let content = |part: &str, kind: &str| {
        format!(
            "<Override PartName=\"/word/{part}.xml\" \
             ContentType=\"application/vnd.openxmlformats-officedocument.wordprocessingml.{kind}+xml\"/>"
        )
    };
    let types = format!(
        "<Types xmlns=\"{SCHEMAS}/package/2006/content-types\">\
         <Default Extension=\"rels\" ContentType=\"application/vnd.openxmlformats-package.relationships+xml\"/>\
         <Default Extension=\"xml\" ContentType=\"application/xml\"/>\
         <Default Extension=\"png\" ContentType=\"image/png\"/>\
         <Default Extension=\"svg\" ContentType=\"image/svg+xml\"/>{}{}</Types>",
        content("document", "document.main"),
        PARTS.map(|(part, _)| content(part, part)).concat()
    );
    let link = |id: &str, kind: &str, target: &str| {
        format!(
            "<Relationship Id=\"{id}\" Type=\"{SCHEMAS}/officeDocument/2006/relationships/{kind}\" Target=\"{target}\"/>"
        )
    };
    let links = |all: String| {
        format!("<Relationships xmlns=\"{SCHEMAS}/package/2006/relationships\">{all}</Relationships>")
    };
    let picture = |number: usize| format!("media/picture{number}.{PICTURE_TYPE}");
    let mut own = PARTS.map(|(part, _)| link(part, part, &format!("{part}.xml"))).concat();
    own.extend(
        (1..=pictures.len()).map(|number| link(&format!("picture{number}"), "image", &picture(number))),
    );
    let texts = [
        ("[Content_Types].xml".to_owned(), types),
        ("_rels/.rels".to_owned(), links(link("document", "officeDocument", "word/document.xml"))),
        ("word/document.xml".to_owned(), document),
        ("word/_rels/document.xml.rels".to_owned(), links(own)),
    ];
    let texts =
        texts.into_iter().chain(PARTS.map(|(part, xml)| (format!("word/{part}.xml"), xml.to_owned())));
    let texts = texts.map(|(name, xml)| (name, format!("{HEAD}{xml}").into_bytes()));
    let pictures = (1..).zip(pictures).map(|(number, bytes)| (format!("word/{}", picture(number)), bytes));
    zip(texts.chain(pictures)).expect("writing to memory does not fail")
}

fn zip(entries: impl Iterator<Item = (String, Vec<u8>)>) -> Result<Vec<u8>, rawzip::Error> {
    let mut archive = ZipArchiveWriter::new(Vec::new());
    for (name, bytes) in entries {
        let (mut entry, config) =
            archive.new_file(name.as_str()).compression_method(CompressionMethod::DEFLATE).start()?;
        // The checksum and the length are those of the unpacked bytes.
        let mut checker = config.wrap(std::io::sink());
        checker.write_all(&bytes)?;
        entry.write_all(&miniz_oxide::deflate::compress_to_vec(&bytes, 6))?;
        entry.finish(checker.finish()?.1)?;
    }
    archive.finish()
}

use std::io::Write;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;

fn pieces(pieces: &[Piece]) -> String {
    let spell = |piece: &Piece| match piece {
        Piece::Text(text) => text.replace('\n', "⏎"),
        Piece::Math { latex, typed: false, .. } => format!("⟨{latex}⟩"),
        Piece::Math { latex, typed: true, .. } => format!("⟪{latex}⟫"),
    };
    pieces.iter().map(spell).collect()
}

/// One line for each block, row and note, after its line in the file.
pub fn outline(manuscript: &Manuscript) -> String {
    let mut lines = Vec::new();
    for block in &manuscript.blocks {
        match block {
            Block::Heading { text, level, place } => {
                lines.push(format!("{} {} {text}", place.line, "#".repeat(*level)))
            }
            Block::Paragraph { pieces: all, place } => lines.push(format!("{} {}", place.line, pieces(all))),
            Block::Display { rows } => lines.extend(rows.iter().map(|row| {
                let number = row.number.as_ref().map_or(String::new(), |number| format!(" #{number}"));
                format!("{} $$ {}{number}", row.place.line, row.latex)
            })),
            Block::Table { caption, rows, place } => {
                lines.push(format!("{} table {}", place.line, pieces(caption)));
                let row = |row: &Vec<Cell>| row.iter().map(|cell| pieces(cell)).collect::<Vec<_>>().join("|");
                lines.extend(rows.iter().map(row));
            }
        }
    }
    lines.extend(manuscript.notes.iter().map(|note| format!("{} ! {}", note.place.line, note.message)));
    lines.join("\n")
}

fn shown(name: &str, bytes: impl AsRef<[u8]>) -> String {
    read(name, bytes.as_ref(), &|_| None).map_or_else(|error| error.to_string(), |read| outline(&read))
}

fn sample(name: &str) -> Vec<u8> {
    std::fs::read(format!("tests/manuscripts/readers/{name}")).unwrap()
}

fn zip(entries: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = rawzip::ZipArchiveWriter::new(Vec::new());
    for (name, text) in entries {
        let (mut entry, config) = archive.new_file(*name).start().unwrap();
        let mut writer = config.wrap(&mut entry);
        writer.write_all(text.as_bytes()).unwrap();
        let (_, descriptor) = writer.finish().unwrap();
        entry.finish(descriptor).unwrap();
    }
    archive.finish().unwrap()
}

fn docx(document: &str) -> Vec<u8> {
    let lists = r#"<numbering><abstractNum abstractNumId="1"><lvl><numFmt val="decimal"/><lvlText val="(2.%1)"/></lvl>
        </abstractNum><num numId="5"><abstractNumId val="1"/></num></numbering>"#;
    zip(&[("word/document.xml", document), ("word/numbering.xml", lists)])
}

/// The numbers in layouts.tex are those that pdfLaTeX prints. pandoc.docx is pandoc's conversion of layouts.md,
/// and libreoffice.docx is that saved again by LibreOffice, which itself drops some stars and signs.
#[test]
fn samples_are_read() {
    let names = ["layouts.tex", "layouts.md", "pandoc.docx", "libreoffice.docx"];
    let mut all = names.map(|name| format!("== {name}\n{}", shown(name, sample(name)))).to_vec();
    all.push(format!(
        "== word.xml\n{}",
        shown("a.docx", docx(&String::from_utf8(sample("word.xml")).unwrap()))
    ));
    insta::with_settings!({snapshot_path => "../../snapshots", prepend_module_to_snapshot => false}, {
        insta::assert_snapshot!("manuscript-readers", all.join("\n\n"));
    });
}

#[test]
fn a_broken_piece_stays_in_its_place() {
    for (name, text, expected) in [
        ("a.tex", "Here $a = 1 and then we have $b = 2$ and $c = 3$.", "⟨b = 2⟩ and ⟨c = 3⟩"),
        ("a.md", "Here $a_1 = 1 and then we have $b = 2$ and $c = 3$.", "⟨b = 2⟩ and ⟨c = 3⟩"),
        (
            "a.md",
            "$$a = 1\n\nand then we have\n\n$$b = 2$$\n\nand\n\n$$c = 3$$",
            "5 $$ b = 2\n7 and\n9 $$ c = 3",
        ),
        ("a.tex", "\\begin{align} a &= \\frac{1}{2 \\\\ b &= 2 \\end{align}", "$$ b & = 2 #2"),
        ("a.tex", "\\begin{equation} a = 1\n\nSo \\begin{equation} b = 2 \\end{equation}", "$$ b = 2 #2"),
        ("a.tex", "\\[ a = 1\n\nSo \\[ b = 2 \\]", "3 $$ b = 2\n1 ! this `\\[` is never closed"),
        ("a.tex", "\\newcommand{\\a}{x\n\n$b = 2$", "⟨b = 2⟩\n1 ! this `\\newcommand` was not understood"),
        ("a.tex", "\\section{One\n\n$b = 2$", "3 ⟨b = 2⟩"),
        ("a.tex", "\\def\\a{\\a\\a}$\\a$ and $b = 2$", "⟨b = 2⟩\n1 ! `\\a` calls macros more than 64 deep"),
        ("a.tex", "$a \\text{ for $i$} = 1$ and $b$$c$", "⟨a \\text{ for $i$} = 1⟩ and ⟨bc⟩"),
        ("a.md", "See \\[1\\], and \\(a = 1\\) \\[b = 2\\] (4)", "1 See [1], and ⟨a = 1⟩\n1 $$ b = 2 #4"),
    ] {
        let shown = shown(name, text);
        assert!(shown.contains(expected), "{text}\n{shown}");
    }
}

#[test]
fn formulas_typed_as_text_end_where_a_reader_ends_them() {
    for (text, expected) in [
        ("so p₀₁ = λ/(λ + μ), and it holds", "so ⟪p_{01} = \\lambda/(\\lambda + \\mu)⟫, and it holds"),
        ("$p = a$ + $b$ in all", "⟪p = a + b⟫ in all"),
        (
            "$p = 1$ - a fact (where $q = 2$) of the $k$-out-of-$n$ kind",
            "⟨p = 1⟩ - a fact (where ⟨q = 2⟩) of the ⟨k⟩-out-of-⟨n⟩ kind",
        ),
        ("$\\lambda = 0.1$ hr", "⟨\\lambda = 0.1⟩ hr"),
        ("K₀ = revenue per unit", "⟪K_{0}⟫ = revenue per unit"),
        ("Z₁ = e<sup>-α₂t</sup>Ḡ(t)", "⟪Z_{1} = e^{-\\alpha_{2}t}\\bar{G}(t)⟫"),
        ("the i<sup>th</sup> unit w.r.t α", "the ith unit w.r.t ⟪\\alpha⟫"),
        ("MTSF = N₁/D₁ and q₀₁*(s) = 1.", "⟪MTSF = N_{1}/D_{1}⟫ and ⟪q_{01}*(s) = 1⟫."),
    ] {
        assert_eq!(shown("a.md", text), format!("1 {expected}"));
    }
}

#[test]
fn merged_cells_of_html_tables_are_spread() {
    let table = "<table><tr><th rowspan=\"2\">λ</th><th colspan=2>A</th></tr>\n<tr><td>$a|b$</td><td>c</td></tr></table>\n$x$";
    assert_eq!(shown("a.md", table), "1 table \n⟪\\lambda⟫|A|A\n⟪\\lambda⟫|⟨a|b⟩|c\n3 ⟨x⟩");
}

#[test]
fn includes_stay_inside_the_folder() {
    let include = |path: &str| {
        assert!(!path.contains("..") && !path.starts_with('/'), "{path}");
        let text = match path {
            "own.sty" => "\\newcommand\\p{p_{01}}",
            "parts/one.tex" => "\n$\\p = 1$\\input{parts/one}",
            _ => return None,
        };
        Some(text.as_bytes().to_vec())
    };
    let text =
        "\\usepackage{amsmath,own}\\input{./x/../parts/one}\n\\input{../up}\\input /top \\include{gone}";
    let manuscript = read("a.tex", text.as_bytes(), &include).unwrap();
    let Block::Paragraph { place, .. } = &manuscript.blocks[0] else { panic!() };
    assert_eq!(&*place.file, "parts/one.tex");
    let expected = "2 ⟨p_{01} = 1⟩\n2 ! `parts/one` was not read: it includes itself\n\
        2 ! `../up` was not read: it is outside the paper's folder\n\
        2 ! `/top` was not read: it is outside the paper's folder\n2 ! `gone` was not read: it was not found";
    assert_eq!(outline(&manuscript), expected);
}

#[test]
fn other_formats_and_limits_are_named() {
    let objects: Vec<u8> = "Equation Native".repeat(3).bytes().flat_map(|byte| [byte, 0]).collect();
    let doubling: String =
        ('b'..='z').zip('a'..).map(|(new, old)| format!("\\def\\{new}{{\\{old}\\{old}}}")).collect();
    for (bytes, expected) in [
        (b"%PDF-1.5".to_vec(), "this is a PDF"),
        ([b"\xD0\xCF\x11\xE0", &objects[..]].concat(), "it holds 3 MathType or Equation Editor objects"),
        (zip(&[("content.xml", "")]), "OpenDocument"),
        (docx("<document><body>"), "this Word file is damaged"),
        (docx(&"<p>".repeat(100_000)), "128 levels of XML"),
        (format!("\\def\\a{{}}{doubling}\\z $b$").into_bytes(), "macros pass the limit"),
        (b"\\begin{tabular}{c}1&\\multicolumn{9999999}{c}{2}\\end{tabular}".to_vec(), "1000000 cells"),
        (b"\xFF\xFE$\0a\0$\0\r\0\r\0$\0b\0$\0".to_vec(), "1 ⟨a⟩\n3 ⟨b⟩"),
    ] {
        let shown = shown("a.tex", bytes);
        assert!(shown.contains(expected), "{expected}: {shown:.300}");
    }
}

#[test]
fn damaged_manuscripts_are_read_or_refused() {
    let rounds = std::env::var("FUZZ_ROUNDS").map_or(600, |rounds| rounds.parse().unwrap());
    let names = ["layouts.tex", "layouts.md", "word.xml", "pandoc.docx"];
    let samples = names.map(sample);
    let marks: Vec<&str> =
        "$ $$ { } \\ \\\\ [ ] & # % | _ ^ ~ * < > ( ) \n\n é ₁ <sub> <table><tr><td> </table> ``` ![ \
        \\begin{align} \\end{align} \\left \\right \\def \\iffalse \\tag \\input \\verb \\ensuremath{"
            .split(' ')
            .collect();
    let mut random = ChaCha8Rng::seed_from_u64(14);
    for round in 0..rounds {
        let (name, mut bytes) = (names[round % 4], samples[round % 4].clone());
        for _ in 0..random.random_range(1..if round % 4 < 2 { 20 } else { 3 }) {
            let (at, from) = (random.random_range(0..bytes.len()), random.random_range(0..bytes.len()));
            let near = |at: usize, length: usize| at..(at + length).min(bytes.len());
            let length = random.random_range(0..30);
            let (removed, put) = match random.random_range(0..3) {
                0 => (near(at, length), Vec::new()),
                1 => (at..at, bytes[near(from, length)].to_vec()),
                _ => (at..at, marks[random.random_range(0..marks.len())].as_bytes().to_vec()),
            };
            bytes.splice(removed, put);
        }
        let text = String::from_utf8_lossy(&bytes).into_owned();
        let bytes = match name {
            "word.xml" => docx(&text),
            "pandoc.docx" => bytes,
            _ => text.into_bytes(),
        };
        if let Err(error) = read(name, &bytes, &|_| None) {
            assert!(round % 4 >= 2 && error.diagnostics[0].hint.is_some(), "round {round}: {error}");
        }
    }
}

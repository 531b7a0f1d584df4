//! What stands before a LaTeX document's text.

use super::Page;

const ONE_COLUMN: &str = r"\documentclass[10pt,a4paper,fleqn]{article}
\usepackage[margin=2.2cm]{geometry}
";
const TWO_COLUMNS: &str = r"\documentclass[10pt,a4paper,fleqn,twocolumn]{article}
\usepackage[margin=1.8cm,columnsep=6mm]{geometry}
";
const PAGE_SETUP: &str = r"\setlength{\parindent}{0pt}
\setlength{\parskip}{0.4\baselineskip}
\setlength{\jot}{4pt}
\setlength{\emergencystretch}{6em}
\usepackage{float}
\AtBeginDocument{\setlength{\abovedisplayskip}{5pt plus 2pt}\setlength{\belowdisplayskip}{5pt plus 2pt}}
";

/// Without Latin Modern, the T1 and TS1 encodings give bitmap fonts, which journals refuse.
const FONTS: &str = r"\IfFileExists{lmodern.sty}{\usepackage[T1]{fontenc}\usepackage{lmodern}}{%
  \DeclareTextSymbolDefault{\textbullet}{OMS}%
  \DeclareTextAccentDefault{\textcircled}{OMS}%
  \DeclareTextCommandDefault{\textcopyright}{\textcircled{c}}}
";
const T1: &str = "\\usepackage[T1]{fontenc}";

/// LaTeX learns its labels on a first run. This tells it those that the text cites, so that one run is enough.
const EXPECT: &str = r"\makeatletter
\newcommand{\expectlabel}[2]{\AtBeginDocument{\@ifundefined{r@#1}{\global\@namedef{r@#1}{{#2}{}{}{}{}}}{}}}
\makeatother
";

const PICTURE_SETUP: &str = r"\newsavebox{\drawing}
\ifdefined\pdfpagewidth\else\let\pdfpagewidth\pagewidth\let\pdfpageheight\pageheight\fi
\begin{document}
";
const PICTURE_PAGE: &str = r"\pdfpagewidth=\dimexpr\wd\drawing+8pt\relax
\pdfpageheight=\dimexpr\ht\drawing+\dp\drawing+8pt\relax
\hoffset=\dimexpr4pt-1in\relax
\voffset=\hoffset
\shipout\hbox{\usebox{\drawing}}
\end{document}
";

/// `cited` are the numbers of the equations that `text` refers to.
pub fn whole(page: Page, text: &str, cited: &[usize]) -> String {
    let class = if page.is_narrow { TWO_COLUMNS } else { ONE_COLUMN };
    let labels: String =
        cited.iter().map(|number| format!("\\expectlabel{{{}}}{{{number}}}\n", label(*number))).collect();
    format!(
        "{class}{PAGE_SETUP}{}{}\n\\allowdisplaybreaks\n\\setlength{{\\mathindent}}{{1em}}\n{}{labels}\n\\begin{{document}}\n\n{text}\n\\end{{document}}\n",
        fonts(text),
        packages(text).join("\n"),
        if cited.is_empty() { "" } else { EXPECT }
    )
}

pub fn fragment(text: &str) -> String {
    let lines = packages(text).into_iter().chain(needs_t1(text).then_some(T1));
    let needs: String = lines.map(|line| format!("%   {line}\n")).collect();
    let libraries = if text.contains("{tikzpicture}") { "% It needs no TikZ library.\n" } else { "" };
    format!(
        "% The preamble needs:\n{needs}{libraries}\n\\begingroup\\allowdisplaybreaks\\emergencystretch=6em\n\n{text}\\par\\endgroup\n"
    )
}

pub fn label(number: usize) -> String {
    format!("eq:rp{number}")
}

/// A `tikzpicture` as a file of its own, on a page of just its size.
pub fn latex_picture(tikz: &str) -> String {
    let (fonts, packages, tikz) = (fonts(tikz), packages(tikz).join("\n"), tikz.trim());
    format!(
        "\\documentclass{{article}}\n{fonts}{packages}\n{PICTURE_SETUP}\\sbox{{\\drawing}}{{%\n{tikz}}}\n{PICTURE_PAGE}"
    )
}

/// In pdfLaTeX, only the T1 encoding has every letter and mark that users' text may hold.
fn needs_t1(text: &str) -> bool {
    text.contains(|c: char| c == '"' || (!c.is_ascii() && !"–—‘’“”".contains(c)))
}

/// XeLaTeX and LuaLaTeX have Unicode fonts of their own.
fn fonts(text: &str) -> String {
    format!("\\ifdefined\\Umathcode\\else\n{FONTS}{}\\fi\n", if needs_t1(text) { T1 } else { "" })
}

fn packages(text: &str) -> Vec<&'static str> {
    let has = |command: &str| text.contains(command);
    let lines = [
        (true, "\\usepackage{amsmath}"),
        (has("\\circledS"), "\\usepackage{amssymb}"),
        (has("\\toprule"), "\\usepackage{array,booktabs}"),
        (has("\\begin{longtable}"), "\\usepackage{longtable}"),
        (has("\\begin{tikzpicture}"), "\\usepackage{graphicx,tikz}"),
        (has("\\begin{axis}"), "\\usepackage{pgfplots}"),
        (has("\\begin{axis}"), "\\pgfplotsset{compat=1.16}"),
    ];
    lines.into_iter().filter_map(|(is_needed, line)| is_needed.then_some(line)).collect()
}

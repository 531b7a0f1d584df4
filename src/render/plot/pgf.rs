//! A plot as a pgfplots picture.

use itertools::Itertools;

use super::axis::Axis;
use super::{COLOURS, MARKS, Pen, Scale, crosses_zero, legend, pens, points};
use crate::render::decimal::float_decimal;
use crate::render::latex_math::escape_latex;
use crate::render::{Style, latex_formula};
use crate::study::plot::Plot;

const DASHES: [&str; 4] = ["solid", "dashed", "densely dotted", "loosely dashed"];
const SHAPES: [&str; 6] = ["*", "square*", "triangle*", "diamond*", "pentagon*", "x"];
/// TeX's memory holds only so many points of one curve.
const MOST_POINTS: usize = 500;
/// The characters that fit along the horizontal axis.
const LETTERS: usize = 48;

/// A `tikzpicture` environment.
pub fn pgfplots(plot: &Plot, style: Style, scale: Scale) -> String {
    let name = |symbol: &_| latex_formula(symbol, style);
    let across = Axis::horizontal(points(plot).map(|(x, _)| x), LETTERS);
    let up = Axis::vertical(points(plot).map(|(_, y)| y), scale);
    let pair = |(x, y): (f64, f64)| format!("({},{})", number(x - across.offset), number(y - up.offset));
    let mut options = vec![
        "width=10cm, height=7.5cm, grid=major, grid style={black!10}, unbounded coords=jump".to_owned(),
        format!(
            "xlabel={{${}$}}, ylabel={{${}$}}, ylabel near ticks",
            across.title(name(&plot.abscissa), typeset),
            plot.ordinates.iter().map(|ordinate| up.title(name(ordinate), typeset)).join(",\\ ")
        ),
        "legend pos=outer north east, legend cell align=left, legend style={font=\\small, draw=none}"
            .to_owned(),
        axis_options('x', &across),
        axis_options('y', &up),
    ];
    options.extend((up.scale == Scale::Logarithmic).then(|| "ymode=log".to_owned()));
    let mut body = String::new();
    if crosses_zero(plot) {
        let ends = [across.low, across.high].map(|end| format!("({},0)", number(end)));
        body += &format!("\\addplot[black, forget plot] {}", coordinates(ends));
    }
    for (line, pen) in plot.lines.iter().zip(pens(plot)).filter(|(line, _)| !line.stretches.is_empty()) {
        let count = line.stretches.iter().map(Vec::len).sum::<usize>();
        let gap = count.div_ceil(MOST_POINTS);
        let thinned = |stretch: &Vec<(f64, f64)>| {
            stretch.iter().step_by(gap).chain(stretch.last()).dedup().map(|&point| pair(point)).collect_vec()
        };
        let path = Itertools::intersperse(line.stretches.iter().map(thinned), vec!["(nan,nan)".to_owned()]);
        body += &format!("\\addplot[{}] {}", pen_options(pen, count / gap), coordinates(path.flatten()));
        let title = line.title.iter().map(|title| format!("\\mbox{{{}}}", escape_latex(title))).join("");
        let entry = title + &legend(plot, line, name, ",\\ ");
        body.extend((!entry.is_empty()).then(|| format!("\\addlegendentry{{${entry}$}}\n")));
    }
    let roots = plot.lines.iter().flat_map(|line| &line.rings).map(|&point| pair(point)).collect_vec();
    if !roots.is_empty() {
        body += &format!("\\addplot[black, only marks, mark=o, mark size=3.5pt] {}", coordinates(roots));
        let is_alone =
            plot.lines.iter().all(|line| line.title.is_none() && legend(plot, line, name, "").is_empty());
        body += if is_alone { "\\legend{,break-even}\n" } else { "\\addlegendentry{break-even}\n" };
    }
    let options = options.join(",\n  ");
    format!(
        "\\begin{{tikzpicture}}\n\\begin{{axis}}[\n  {options}]\n{body}\\end{{axis}}\n\\end{{tikzpicture}}\n"
    )
}

/// The ticks are given, because pgfplots' own overprint each other or lose their digits on a narrow range.
fn axis_options(letter: char, axis: &Axis) -> String {
    format!(
        "{letter}min={}, {letter}max={}, scaled {letter} ticks=false, {letter}tick={{{}}},\n  {letter}ticklabels={{{}}}",
        number(axis.low),
        number(axis.high),
        axis.ticks.iter().map(|(_, decimal)| decimal).format(","),
        axis.ticks.iter().map(|(_, decimal)| format!("${}$", typeset(decimal))).format(",")
    )
}

fn typeset(decimal: &str) -> String {
    match decimal.split_once('e') {
        Some(("1", exponent)) => format!("10^{{{exponent}}}"),
        Some((mantissa, exponent)) => format!("{mantissa}{{\\cdot}}10^{{{exponent}}}"),
        None => decimal.to_owned(),
    }
}

fn pen_options(pen: Pen, points: usize) -> String {
    let ([red, green, blue], gap) = (COLOURS[pen.mark], (points / MARKS).max(1));
    format!(
        "thick, color={{rgb,255:red,{red};green,{green};blue,{blue}}}, {}, mark={}, mark size=1.8pt,\n  \
         mark repeat={gap}, mark phase={}, mark options={{solid{}}}",
        DASHES[pen.dashes],
        SHAPES[pen.mark],
        1 + pen.first_mark(gap),
        if pen.is_hollow() { ", fill=white" } else { "" }
    )
}

fn number(value: f64) -> String {
    float_decimal(value, 12)
}

fn coordinates(pairs: impl IntoIterator<Item = String>) -> String {
    let lines = pairs.into_iter().chunks(4);
    format!("coordinates {{\n  {}}};\n", lines.into_iter().map(|mut line| line.join(" ")).join("\n  "))
}

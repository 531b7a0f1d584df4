//! A plot as a pgfplots picture.

use itertools::Itertools;

use super::{COLOURS, MARKS, Pen, Scale, crosses_zero, legend, pens, points, span};
use crate::render::decimal::float_decimal;
use crate::render::{Style, latex_formula};
use crate::study::plot::Plot;

const DASHES: [&str; 4] = ["solid", "dashed", "densely dotted", "loosely dashed"];
const SHAPES: [&str; 6] = ["*", "square*", "triangle*", "diamond*", "pentagon*", "x"];
/// TeX's memory holds only so many points of one curve.
const MOST_POINTS: usize = 500;

/// A `tikzpicture` environment.
pub fn pgfplots(plot: &Plot, style: Style, scale: Scale) -> String {
    let name = |symbol: &_| latex_formula(symbol, style);
    let (left, right) = span(points(plot).map(|(x, _)| x));
    let (low, high) = span(points(plot).map(|(_, y)| y));
    let offset = if scale == Scale::Linear { offset(low, high) } else { 0.0 };
    let less = if offset == 0.0 {
        String::new()
    } else {
        format!(" {} {}", if offset > 0.0 { '-' } else { '+' }, offset.abs())
    };
    let mut options = vec![
        "width=10cm, height=7.5cm, grid=major, grid style={black!10}, unbounded coords=jump".to_owned(),
        format!(
            "xlabel={{${}$}}, ylabel={{${}{less}$}}",
            name(&plot.abscissa),
            plot.ordinates.iter().map(name).join(",\\ ")
        ),
        format!("xmin={}, xmax={}", number(left), number(right)),
        "legend pos=outer north east, legend cell align=left, legend style={font=\\small, draw=none}"
            .to_owned(),
    ];
    options.extend(tick_format('x', (left, right)));
    options.extend(match scale {
        Scale::Linear => tick_format('y', (low - offset, high - offset)),
        Scale::Logarithmic => Some("ymode=log".to_owned()),
    });
    let mut body = String::new();
    if crosses_zero(plot) {
        body +=
            &format!("\\addplot[black, forget plot] {}", coordinates([(left, 0.0), (right, 0.0)].map(pair)));
    }
    for (line, pen) in plot.lines.iter().zip(pens(plot)).filter(|(line, _)| !line.stretches.is_empty()) {
        let count = line.stretches.iter().map(Vec::len).sum::<usize>();
        let gap = count.div_ceil(MOST_POINTS);
        let thinned = |stretch: &Vec<(f64, f64)>| {
            stretch
                .iter()
                .step_by(gap)
                .chain(stretch.last())
                .dedup()
                .map(|&(x, y)| pair((x, y - offset)))
                .collect_vec()
        };
        let path = Itertools::intersperse(line.stretches.iter().map(thinned), vec!["(nan,nan)".to_owned()]);
        body += &format!("\\addplot[{}] {}", pen_options(pen, count / gap), coordinates(path.flatten()));
        let entry = legend(plot, line, name, ",\\ ");
        body.extend((!entry.is_empty()).then(|| format!("\\addlegendentry{{${entry}$}}\n")));
    }
    let roots = plot.lines.iter().flat_map(|line| &line.roots).map(|&root| pair((root, 0.0))).collect_vec();
    if !roots.is_empty() {
        body += &format!("\\addplot[black, only marks, mark=o, mark size=3.5pt] {}", coordinates(roots));
        let is_alone = plot.lines.iter().all(|line| legend(plot, line, name, "").is_empty());
        body += if is_alone { "\\legend{,break-even}\n" } else { "\\addlegendentry{break-even}\n" };
    }
    let options = options.join(",\n  ");
    format!(
        "\\begin{{tikzpicture}}\n\\begin{{axis}}[\n  {options}]\n{body}\\end{{axis}}\n\\end{{tikzpicture}}\n"
    )
}

/// TeX reckons with about six digits. Values that share more, as availabilities near 1 do, are drawn less this.
fn offset(low: f64, high: f64) -> f64 {
    let shared = (high.abs() / (high - low)).log10().floor();
    if shared < 4.0 { 0.0 } else { float_decimal(high, shared as u32 - 1).parse().unwrap_or(0.0) }
}

/// Plain decimals with enough places, unless the numbers are so large or small that pgfplots' own form is better.
fn tick_format(axis: char, (low, high): (f64, f64)) -> Option<String> {
    let places = (2.0 - (high - low).log10().floor()).max(0.0);
    (1e-3..1e6).contains(&low.abs().max(high.abs())).then(|| {
        format!("scaled {axis} ticks=false, {axis}ticklabel style={{/pgf/number format/.cd, fixed, precision={places}}}")
    })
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

fn pair((x, y): (f64, f64)) -> String {
    format!("({},{})", number(x), number(y))
}

fn coordinates(pairs: impl IntoIterator<Item = String>) -> String {
    let lines = pairs.into_iter().chunks(4);
    format!("coordinates {{\n  {}}};\n", lines.into_iter().map(|mut line| line.join(" ")).join("\n  "))
}

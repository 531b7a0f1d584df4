//! `plot`, and the commands in the manual that redraw the papers' figures.

use crate::common::{command, run, run_on, words};

const PROFIT: &str =
    "plot papers/series-standby-geometric.rgp --measure P --vary b=0.005,0.01 --vary a=0.01..0.1:4";
const UNIT: &str =
    "time continuous\nparam alpha1 = 1, mu = 1\nstate S0 up\nstate S1 down\nS0 -> S1 : alpha1\nS1 -> S0 : mu
    measure X = 1/(A - 2/5)\nmeasure P = 4*A - 3";

#[test]
fn the_manual_redraws_two_figures_of_each_paper() {
    let lines = include_str!("../../docs/curves.md")
        .lines()
        .filter(|line| line.starts_with("regenpoint plot papers/"));
    let mut figures = 0;
    for line in lines {
        let (line, _) = line.split_once(" -o ").expect("each figure has a file");
        let outcome = run(&words(line)[1..]);
        assert_eq!(outcome.stderr, "");
        let lists = words(line).into_iter().filter(|word| word.contains(','));
        let curves: usize = lists.map(|list| list.split(',').count()).product();
        assert_eq!(outcome.success().lines().filter(|line| line.contains(" = ")).count(), curves, "{line}");
        figures += 1;
    }
    assert_eq!(figures, 8);
}

#[test]
fn pgfplots_marks_the_exact_break_even_points() {
    let picture = run(&words(&format!("{PROFIT} --format latex --fragment"))).success();
    assert!(picture.contains("(0.05,0) (0.0458333333333,0)"), "{picture}");
    crate::common::snapshot("plot-pgfplots", &picture);
}

#[test]
fn svg_has_greek_labels_a_legend_and_a_ring_at_each_root() {
    let svg = run_on(UNIT, &words("plot - --measure P --vary alpha1=0.1..1 --vary mu=1,2")).success();
    for text in ["α₁", "μ = 1", "μ = 2", "break-even"] {
        assert!(svg.lines().any(|line| line == text), "{text}");
    }
    assert_eq!(svg.matches("<circle").count(), 2 + 1);
}

#[test]
fn png_is_a_picture_with_ink_in_the_legend() {
    let output = command(&words(&format!("{PROFIT} --format png"))).output().unwrap();
    let picture = tiny_skia::Pixmap::decode_png(&output.stdout).unwrap();
    let is_text = |x, y| picture.pixel(x, y).is_some_and(|pixel| pixel.blue() < 60);
    assert!((picture.width() - 300..picture.width()).any(|x| (0..120).any(|y| is_text(x, y))));
}

#[test]
fn a_pole_breaks_the_line_and_is_no_break_even_point() {
    let picture = run_on(UNIT, &words("plot - --measure X --vary alpha1=1..2:4 --format latex")).success();
    assert!(picture.contains("(nan,nan)") && !picture.contains("break-even"), "{picture}");
}

#[test]
fn pgfplots_shows_an_availability_near_1_by_its_distance_from_1() {
    let picture =
        run_on(UNIT, &words("plot - --measure A --vary alpha1=1e-9..1e-8:2 --format latex")).success();
    assert!(picture.contains("ylabel={$A - 1$}") && picture.contains("(1e-8,-9.99999"), "{picture}");
}

#[test]
fn time_can_be_the_axis() {
    let picture = run_on(UNIT, &words("plot - --at 0..2:3 --format latex")).success();
    assert!(picture.contains("(0,1) (1,0.367879441171) (2,0.135335283237)"), "{picture}");
    let total = run_on(UNIT, &words("plot - --vary t=0..2 --measure P --total --format latex")).success();
    // The total is 1 - e^(-2t) - t.
    assert!(total.contains("(0.796"), "{total}");
}

#[test]
fn what_cannot_be_drawn_is_said() {
    let outcome = |options: &str| run_on(UNIT, &words(&format!("plot - {options}")));
    assert!(
        outcome("--vary alpha1=-1..1").stderr.contains("left out: the arc S0 -> S1 has the negative rate")
    );
    assert!(outcome("--vary alpha1=-2..-1").refusal().contains("negative rate"));
    assert!(outcome("--vary alpha1=1..2 --vary mu=1..2").refusal().contains("more than 24 curves"));
    assert!(outcome("--vary alpha1=1..2 --measure P --log").refusal().contains("not positive"));
    assert!(outcome("--vary alpha1=1..2 -o plot.jpg").refusal().contains(".svg, .png or .tex"));
    assert!(outcome("--at 0..1 --measure MTSF").refusal().contains("not a function of time"));
    for flat in
        ["--vary mu=1..2", "--vary mu=1", "--vary alpha1=1e-9..1 --log", "--vary alpha1=1e-200..1e-199"]
    {
        assert!(outcome(flat).success().starts_with("<svg"));
    }
}

//! `diagram` from the command line. Its geometry is tested beside its code.

use crate::common::{run, run_on, snapshot};

#[test]
fn the_diagram_in_the_docs_is_current() {
    let drawn = run(&["diagram", "examples/priority-repair.rgp"]).success();
    let kept = include_str!("../../docs/diagram.svg").replace("\r\n", "\n");
    assert!(drawn == kept, "run: regenpoint diagram examples/priority-repair.rgp -o docs/diagram.svg");
}

#[test]
fn users_text_stays_text() {
    let draw = |format| run(&["diagram", "tests/models/awkward-names.rgp", "--format", format]).success();
    let (svg, tikz) = (draw("svg"), draw("tikz"));
    assert!(svg.contains("&lt;a&gt;") && !svg.contains("<a>") && !svg.contains("<b>"));
    assert!(tikz.contains("100\\%") && !tikz.contains("\\end{x}"));
    snapshot("diagram-dot", &draw("dot"));
}

#[test]
fn an_entry_with_suspended_work_is_not_regenerative() {
    let dashed = |name: &str| {
        let dot = run(&["diagram", &format!("examples/{name}.rgp"), "--format", "dot"]).success();
        dot.lines()
            .filter(|line| line.contains("style=dashed"))
            .map(|line| line.trim()[..12].replace('"', ""))
            .collect::<Vec<_>>()
    };
    assert_eq!(dashed("priority-repair"), ["S1 -> S3"]);
    assert_eq!(dashed("resumed-repair"), ["S1 -> S3", "S2 -> S3", "S3 -> S2"]);
}

#[test]
fn a_long_chain_is_drawn_and_a_huge_one_is_left_to_graphviz() {
    let chain = |states: usize| {
        let state = |id: usize| format!("state S{id} up\nS{id} -> S{} : a\n", (id + 1) % states);
        format!("time continuous\nparam a\n{}", (0..states).map(state).collect::<String>())
    };
    assert_eq!(run_on(chain(150), &["diagram", "-"]).success().matches("<ellipse").count(), 151);
    assert!(run_on(chain(2001), &["diagram", "-"]).refusal().contains("--format dot"));
    assert!(
        run_on(chain(2001), &["diagram", "-", "--format", "dot"]).success().contains("\"S2000\" -> \"S0\"")
    );
}

//! Independent parts give a product of known factors, which checks every mass, the tiniest included.

use super::*;

const FILL: usize = 100_000_000;

/// A part that climbs its steps at one rate and falls back at another.
#[derive(Clone, Copy)]
struct Ladder {
    steps: usize,
    up: f64,
    down: f64,
}

fn ladder(steps: usize, up: f64, down: f64) -> Ladder {
    Ladder { steps, up, down }
}

/// The chain of the parts together, and the logarithm of each node's mass.
fn product(parts: &[Ladder]) -> (Rates, Vec<f64>) {
    let (mut rates, mut logarithms) = (Rates::with_capacity(0), Vec::new());
    for node in 0..parts.iter().map(|part| part.steps).product() {
        let (mut stride, mut logarithm) = (1, 0.0);
        for part in parts {
            let step = node / stride % part.steps;
            if step + 1 < part.steps {
                rates.push((node + stride) as u32, part.up);
            }
            if step > 0 {
                rates.push((node - stride) as u32, part.down);
            }
            // Counted from the likelier end, so that the logarithms of the large masses are small and precise.
            let likeliest = if part.up > part.down { part.steps - 1 } else { 0 };
            logarithm += (step as f64 - likeliest as f64) * (part.up / part.down).ln();
            stride *= part.steps;
        }
        rates.end_row();
        logarithms.push(logarithm);
    }
    (rates, logarithms)
}

/// Every mass is within its error, and every error of a mass above 1e-200 is below `share` of it.
fn check(parts: &[Ladder], most_fill: usize, share: f64) {
    let (rates, logarithms) = product(parts);
    let Masses { value, error } = stationary(rates, None, most_fill).unwrap();
    let top = logarithms.iter().position(|logarithm| *logarithm == 0.0).unwrap();
    for (node, logarithm) in logarithms.iter().enumerate() {
        let (truth, found) = (logarithm.exp(), value[node] / value[top]);
        let allowed = (error[node] + truth * error[top]) / value[top];
        assert!(
            (found - truth).abs() <= allowed + truth * 1e-15 * logarithm.abs(),
            "node {node}: {found} is not {truth} ± {allowed}"
        );
        assert!(truth < 1e-200 || allowed < share * truth, "node {node}: {truth} ± {allowed}");
    }
}

#[test]
fn a_long_queue_keeps_its_digits_whichever_way_it_drifts() {
    for up in [1e-6, 0.5, 1.0, 3.0] {
        check(&[ladder(5000, up, 1.0)], FILL, 1e-10);
    }
}

#[test]
fn a_stiff_grid_keeps_its_digits_by_elimination() {
    check(&[ladder(70, 1e-6, 1.0), ladder(70, 1e-5, 2.0)], FILL, 1e-10);
    check(&[ladder(70, 1e4, 1.0), ladder(70, 0.9, 1.0)], FILL, 1e-10);
    check(
        &[ladder(20, 0.5, 1.0), ladder(20, 1e-3, 1.0), ladder(3, 1e-9, 1e-8), ladder(2, 50.0, 70.0)],
        FILL,
        1e-10,
    );
}

#[test]
fn iteration_bounds_its_error_where_there_is_no_room_to_eliminate() {
    let units = |up: &dyn Fn(f64) -> f64, down: &dyn Fn(f64) -> f64| {
        (0..11).map(f64::from).map(|unit| ladder(2, up(unit), down(unit))).collect::<Vec<_>>()
    };
    check(&units(&|unit| 1e-6 * (1.0 + unit), &|_| 1.0), 200_000, 1e-11);
    check(&units(&|unit| 0.3 + unit / 10.0, &|_| 1.0), 200_000, 1e-8);
    // Each unit is four times slower than the last, so plain sweeps would stall.
    check(&units(&|unit| 0.2 * 0.25f64.powf(unit), &|unit| 0.25f64.powf(unit)), 200_000, 1e-5);
}

#[test]
fn a_chain_that_neither_method_can_afford_is_refused() {
    let (rates, _) = product(&[ladder(150, 1.0, 1.0), ladder(150, 1.0, 1.0)]);
    assert!(matches!(stationary(rates, None, 1000), Err(Refusal::Fill(fill)) if fill > 1000.0));
}

#[test]
fn closed_classes_are_those_that_nothing_leaves() {
    let edges: [&[u32]; 8] = [&[1, 5], &[0, 2], &[3], &[4, NONE], &[2], &[6, 3], &[], &[7]];
    let mut classes = closed_classes(8, [0], |node, edge| edges[node as usize].get(edge).copied());
    classes.sort();
    assert_eq!(classes, [vec![2, 3, 4], vec![6]]);
}

#[test]
fn values_in_time_agree_with_two_states_before_and_after_they_settle() {
    let (fail, times) = (1e-6, [0.0, 0.5, 30.0, 1e4, 1e9]);
    let horizon = Horizon { times: &times, is_discrete: false, most_work: 1e7 };
    let agree = |[value, error]: [f64; 2], truth: f64| {
        assert!(
            (value - truth).abs() <= error + 1e-13 * truth && error < 1e-8 * truth + 1e-25,
            "{value} ± {error} is not {truth}"
        )
    };
    for repair in [1.0, 0.0] {
        // Without repair, the second part stops too.
        let (whole, mut rates) =
            (product(&[ladder(2, fail, repair), ladder(2, 0.7, 0.9)]).0, Rates::with_capacity(0));
        for node in 0..4 {
            whole
                .row(node)
                .filter(|_| repair > 0.0 || node % 2 == 0)
                .for_each(|(to, rate)| rates.push(to, rate));
            rates.end_row();
        }
        let down = in_time(rates, vec![1.0, 0.0, 0.0, 0.0], &[vec![0.0, 1.0, 0.0, 1.0]], &horizon)
            .unwrap()
            .remove(0);
        for (time, [now, total]) in times.into_iter().zip(down) {
            let (both, share) = (fail + repair, fail / (fail + repair));
            let gone = both * time;
            let lag = if gone < 1e-3 {
                gone * gone / 2.0 * (1.0 - gone / 3.0 + gone * gone / 12.0)
            } else {
                gone + (-gone).exp_m1()
            };
            agree(now, -share * (-gone).exp_m1());
            agree(total, share * lag / both);
        }
    }
}

//! Notices that a paper is about another diagram, or numbers its states otherwise.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::finding::{Decision, Finding};
use super::fingerprint::Fingerprint;
use super::verifier::Verifier;
use super::view::{Level, View};
use super::world::World;
use crate::algebra::Field;
use crate::derive::symbol;
use crate::kernel::entry;
use crate::model::{Model, StateId};
use crate::paper::Source;
use crate::solve::Symbols;
use crate::syntax::{Expr, Via};

/// With fewer refuted formulas than this, slips explain them well enough.
const FEWEST_REFUTED: usize = 3;
const MOST_STATES: usize = 60;
/// Steps of the search for another numbering.
const MOST_TRIALS: usize = 100_000;

type Step = (StateId, StateId);

#[derive(Debug, Default)]
pub struct Mismatch {
    /// The paper's number of a state and the diagram's, where they differ.
    pub renumbered: Vec<(StateId, StateId)>,
    /// Moves that several equations of the paper have, and the diagram lacks.
    pub only_in_paper: Vec<Step>,
    /// Arcs of the diagram that the paper never mentions, though it gives the kernel of their state.
    pub only_in_diagram: Vec<Step>,
    /// Symbols of the kernel whose index is no state.
    pub lost: Vec<String>,
    /// The formulas that fail and are not judged.
    pub withheld: usize,
}

/// The walks of the symbols of the kernel in a claim.
fn walks(model: &Model, finding: &Finding) -> Vec<Vec<StateId>> {
    let mut all = Vec::new();
    for side in finding.claim.formulas() {
        side.rewrite(&mut |part| {
            if let Expr::Entry(entry) = part
                && let (Via::Path(path), [from, to]) = (&entry.via, &entry.states[..])
            {
                all.extend(
                    [from]
                        .into_iter()
                        .chain(path)
                        .chain([to])
                        .map(|name| model.state(&name.text))
                        .collect::<Option<Vec<_>>>(),
                );
            }
            None
        });
    }
    all
}

/// The step and the formula of a claim such as `p_{01} = a/(a + b)`.
fn given_chance<'f>(model: &Model, finding: &'f Finding) -> Option<(Step, &'f Expr)> {
    let [Expr::Entry(entry), .., formula] = finding.claim.formulas() else { return None };
    let is_plain =
        entry.letter.text == "p" && entry.via == Via::Path(Vec::new()) && finding.claim.case.is_none();
    let step = (model.state(&entry.states[0].text)?, model.state(&entry.states.get(1)?.text)?);
    (is_plain && !formula.has_part(&|part| matches!(part, Expr::Entry(_)))).then_some((step, formula))
}

/// Numbers for the states under which each printed chance is that of one of its `options`.
fn numbering(
    options: &[(Step, Vec<Step>)],
    known: &BTreeMap<StateId, StateId>,
    trials: &mut usize,
) -> Option<BTreeMap<StateId, StateId>> {
    let Some((((from, to), steps), others)) = options.split_first() else { return Some(known.clone()) };
    steps.iter().sorted_by_key(|step| **step != (*from, *to)).find_map(|(own_from, own_to)| {
        *trials = trials.checked_sub(1)?;
        let mut known = known.clone();
        let fits = [(from, own_from), (to, own_to)]
            .into_iter()
            .all(|(printed, own)| known.entry(*printed).or_insert(*own) == own);
        (fits && known.values().all_unique()).then(|| numbering(others, &known, trials))?
    })
}

fn renumbering(view: &View<Fingerprint>, findings: &[Finding]) -> Option<Vec<(StateId, StateId)>> {
    let model = view.world.symbols.model;
    let chance = |(from, to): Step| {
        view.value(&symbol(entry(model, "p", &[from, to], &[]))).ok().filter(|chance| !chance.vanishes())
    };
    let steps = (0..model.states.len()).cartesian_product(0..model.states.len());
    let by_chance = steps.filter_map(|step| Some((chance(step)?, step))).into_group_map();
    let given = findings
        .iter()
        .filter_map(|finding| Some((given_chance(model, finding)?, finding.verdict.is_refuted())))
        .collect_vec();
    let options = given
        .iter()
        .filter_map(|((step, formula), _)| Some((*step, by_chance.get(&view.value(formula).ok()?)?.clone())));
    let options = options.sorted_by_key(|(_, steps)| steps.len()).collect_vec();
    let is_telling =
        given.iter().filter(|(_, is_refuted)| *is_refuted).count() >= 2 && options.len() + 1 >= given.len();
    let found = numbering(&options, &BTreeMap::new(), &mut { MOST_TRIALS }).filter(|_| is_telling)?;
    Some(found.into_iter().filter(|(printed, own)| printed != own).collect_vec())
        .filter(|moved| !moved.is_empty())
}

/// If the kernels do not match, only the first formula that shows it stays refuted.
pub fn find_mismatch(verifier: &Verifier, findings: &mut [Finding], sources: &[Source]) -> Option<Mismatch> {
    let model = verifier.model;
    let is_wrong = |finding: &Finding| finding.verdict.is_refuted() && finding.claim.formulas().len() > 1;
    if findings.iter().filter(|finding| is_wrong(finding)).count() < FEWEST_REFUTED
        || model.states.len() > MOST_STATES
    {
        return None;
    }
    let symbols = Symbols::new(model, &verifier.setting(None, &[]).ok()?).ok()?;
    let world = World::new(&symbols);
    let view = View::new(&world, Level::Parameters);
    let arcs: BTreeSet<Step> = model.arcs.iter().map(|arc| (arc.from, arc.to)).collect();
    let is_absent = |walk: &[StateId], step: &Step| {
        !arcs.contains(step)
            && (walk.len() > 2
                || view
                    .value(&symbol(entry(model, "p", walk, &[])))
                    .is_ok_and(|chance: Fingerprint| chance.vanishes()))
    };
    let steps = |walk: &[StateId]| walk.iter().copied().tuple_windows::<Step>().collect_vec();
    let absent = |finding: &Finding| {
        walks(model, finding)
            .iter()
            .flat_map(|walk| steps(walk).into_iter().filter(|step| is_absent(walk, step)))
            .unique()
            .collect_vec()
    };
    // A wrong index may be copied once, but a move with a chance of its own is a part of the paper's diagram.
    let is_given = |step: &Step| {
        findings.iter().any(|finding| {
            matches!(finding.claim.formulas().first(), Some(Expr::Entry(_)))
                && finding.claim.formulas().len() == 2
                && walks(model, finding).first().is_some_and(|walk| steps(walk).contains(step))
        })
    };
    let counts = findings.iter().filter(|finding| is_wrong(finding)).flat_map(absent).counts();
    let only_in_paper = counts
        .into_iter()
        .filter(|(step, count)| *count >= 3 || *count == 2 && is_given(step))
        .map(|(step, _)| step)
        .sorted()
        .collect_vec();
    let mentioned: BTreeSet<Step> =
        findings.iter().flat_map(|finding| walks(model, finding)).flat_map(|walk| steps(&walk)).collect();
    let is_given_wrongly = |state: StateId| {
        findings
            .iter()
            .filter(|finding| is_wrong(finding))
            .filter_map(|finding| given_chance(model, finding))
            .any(|((from, _), _)| from == state)
    };
    let only_in_diagram = arcs
        .iter()
        .copied()
        .filter(|step| !mentioned.contains(step) && is_given_wrongly(step.0))
        .collect_vec();
    let hints = sources
        .iter()
        .filter_map(|source| source.obstacle.as_ref()?.1.strip_prefix("define ")?.split(' ').next());
    let lost =
        hints.filter(|name| crate::paper::is_lost_entry(name)).map(str::to_owned).unique().collect_vec();
    let mut mismatch = match renumbering(&view, findings) {
        Some(renumbered) => Mismatch { renumbered, ..Mismatch::default() },
        None if only_in_paper.len() + only_in_diagram.len() + lost.len() / 2 == 0 => return None,
        None => Mismatch { only_in_paper, only_in_diagram, lost, ..Mismatch::default() },
    };
    for finding in findings.iter_mut().filter(|finding| finding.verdict.is_refuted()).skip(1) {
        finding.overrule(Decision::withheld("it fails on this diagram, which is not the paper's"));
        mismatch.withheld += 1;
    }
    Some(mismatch)
}

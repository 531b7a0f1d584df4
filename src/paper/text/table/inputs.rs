//! A table that lists the values of parameters, for the numbers that follow.

use itertools::Itertools;

use super::content::{Content, has_figure};
use super::facts::{Facts, Variable};
use crate::paper::text::situation::Situation;

/// The parameter that the labels before a number name. A bare symbol counts for more than a description.
fn naming<'a>(labels: &[&'a Facts]) -> Option<&'a Facts> {
    let named = labels.iter().copied().filter(|facts| facts.is_variable() && facts.open().len() == 1);
    named.min_by_key(|facts| facts.words.len())
}

/// Gives the values to the situation if the table may be of that kind, and says whether it surely is.
pub fn take(situation: &mut Situation, caption: &Facts, rows: &[Vec<Content>]) -> bool {
    let (top, body) = rows.split_at(rows.iter().position(|row| has_figure(row)).unwrap_or(0));
    let head = |column: usize| {
        let mut all = Facts::default();
        top.iter().filter_map(|row| row.get(column)?.label()).for_each(|facts| all.add(facts));
        all
    };
    let heads = (0..body.first().map_or(0, Vec::len)).map(head).collect_vec();
    let is_announced = caption.says("parameter parametric input data assumed");
    let is_about_results =
        caption.is_cut_off || caption.is_sensitivity || !caption.measures.is_empty() && !is_announced;
    if is_about_results
        || heads.iter().any(|head| !head.measures.is_empty() || head.is_cut_off || head.is_sensitivity)
    {
        return false;
    }
    let (mut values, mut units, mut is_lacking) = (Vec::new(), Vec::new(), false);
    let mut is_unclear = false;
    for row in body {
        let (mut labels, mut count) = (Vec::new(), 0);
        for (cell, head) in row.iter().zip(&heads).filter(|(_, head)| !head.is_serial) {
            match cell {
                Content::Label(facts, has_digits) => {
                    if std::mem::take(&mut count) > 0 {
                        labels.clear();
                    }
                    is_lacking |= *has_digits && head.says("value") && facts.named.is_empty();
                    labels.push(&**facts);
                }
                Content::Figure(number, minutes) => {
                    count += 1;
                    let is_across = head.is_variable() && (body.len() == 1 || is_announced);
                    let Some(name) = naming(&labels).or(is_across.then_some(head)) else {
                        let is_result =
                            labels.iter().any(|facts| !facts.measures.is_empty() && facts.named.is_empty());
                        if is_result || labels.is_empty() || count > 1 {
                            return false;
                        }
                        is_lacking = true;
                        continue;
                    };
                    let mut name = name.clone();
                    name.scales.extend(head.scales.iter().filter(|_| !is_across));
                    is_unclear |=
                        !is_announced && (caption.doubt.is_some() || !is_across && head.doubt.is_some());
                    let variable = name.open()[0];
                    let own = name.with_value(variable, number).values.pop();
                    values.extend(own.into_iter().flat_map(|(_, own)| own).map(|value| (variable, value)));
                    units.extend(minutes.or(name.minutes));
                }
                _ => {}
            }
        }
        // A column of units.
        units.extend(row.iter().filter_map(|cell| {
            cell.label().filter(|facts| facts.named.is_empty() && facts.words.is_empty())?.minutes
        }));
    }
    if values.is_empty() && !(is_announced && is_lacking) {
        return false;
    }
    situation.lacks_value |= is_lacking || is_unclear || !units.iter().all_equal();
    for (variable, values) in values.into_iter().unique().into_group_map() {
        if let Variable::Param(param) = variable {
            situation.set(param, values);
        }
    }
    !is_unclear
}

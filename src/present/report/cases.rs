//! The particular cases: what each choice of laws makes of the transition probabilities and the mean times.

use itertools::Itertools;

use super::Report;
use crate::algebra::{Field, RatFn};
use crate::derive::{Equation, Presenter, time_variable, written};
use crate::kernel::Kernel;
use crate::model::Case;
use crate::present::derivation::Length;
use crate::render::{Block, Document, Inline};
use crate::solve::Symbols;
use crate::syntax::Expr;

/// A formula with more symbols than this says less than its general form.
const LONGEST: usize = 40;

impl Report<'_, '_> {
    /// A brief report has only the first.
    pub(super) fn add_cases(&self, document: &mut Document) {
        let cases =
            self.derivation.symbols.model.cases.iter().enumerate().filter(|_| self.setting.case.is_none());
        let worked = cases.filter_map(|(id, case)| Some((case, self.changes(id, case)?)));
        for (position, (case, [laws, changes])) in
            worked.take(if self.length == Length::Brief { 1 } else { usize::MAX }).enumerate()
        {
            if position == 0 {
                document.heading(1, "Particular cases");
            }
            document.blocks.push(Block::Heading(2, vec![Inline::text(format!("The case {}", case.name))]));
            document.number("When the laws are given by", &laws);
            document.number("these quantities become", &changes);
        }
    }

    /// The laws and what they change, if both have closed forms.
    fn changes(&self, id: usize, case: &Case) -> Option<[Vec<Equation>; 2]> {
        let (model, tables) = (self.derivation.symbols.model, &self.derivation.working.as_ref()?.tables);
        let symbols =
            Symbols::new(model, &self.setting_in(Some(id)).ok()?).ok().filter(|_| !tables.is_abridged)?;
        let (presenter, kernel) = (
            Presenter::new(&symbols, false),
            Kernel::new(model, &symbols.instance, &symbols.atoms, symbols.limits),
        );
        let is_closed = |formula: &Expr| {
            let mut is_closed = formula.symbol_count() <= LONGEST;
            formula.for_each_symbol(&mut |symbol| {
                is_closed &= !matches!(symbol, Expr::Entry(_))
                    && !matches!(symbol, Expr::Call(call) if call.name.text != "exp")
            });
            is_closed
        };
        let closed = |value: &RatFn| {
            (value.term_count() <= 4 * LONGEST).then(|| presenter.present(value)).filter(is_closed)
        };
        let law = |&(clock, _): &(usize, _)| {
            let (name, density) = (&model.clocks[clock].name, kernel.calculus().density(clock));
            let in_time = closed(&written(&symbols, &presenter, &density)).map(|value| {
                vec![Expr::call("pdf", vec![Expr::Name(name.clone()), time_variable(model)]), value]
            });
            let transform = || closed(&kernel.calculus().total(&density, 0, &kernel.variable())?);
            in_time.or_else(|| {
                Some(vec![Expr::call(&name.text, vec![Expr::name(model.variable())]), transform()?])
            })
        };
        let laws = case.laws.iter().map(law).collect::<Option<Vec<_>>>().filter(|laws| !laws.is_empty())?;
        let change = |general: &Equation| {
            let (Expr::Entry(entry), false) = (&general[0], is_closed(general.last()?)) else { return None };
            Some(vec![
                general[0].clone(),
                closed(&kernel.value(entry).ok().filter(|value| !value.vanishes())?)?,
            ])
        };
        let changes = [&tables.probabilities, &tables.sojourns, &tables.passages]
            .into_iter()
            .flatten()
            .filter_map(change)
            .collect_vec();
        (!changes.is_empty()).then_some([laws, changes])
    }
}

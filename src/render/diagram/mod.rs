//! The state transition diagram. Its states are placed on a grid, its arcs are routed between them,
//! and the resulting [`Scene`](scene::Scene) is written as SVG or TikZ. DOT leaves the layout to Graphviz.

mod caption;
mod dot;
mod labels;
mod outline;
mod place;
mod route;
mod scene;
mod svg;
#[cfg(test)]
mod tests;
mod tikz;

use itertools::Itertools;

use self::caption::Caption;
use self::scene::Scene;
use super::Style;
use crate::error::{Error, Result};
use crate::limits;
use crate::model::{Arc, Model, StateId};
use crate::syntax::Expr;

pub struct Diagram<'m> {
    model: &'m Model,
    states: Vec<Caption>,
    arrows: Vec<Arrow>,
}

/// The parallel arcs that make the same kind of entry.
struct Arrow {
    from: StateId,
    to: StateId,
    is_regenerative: bool,
    caption: Caption,
}

pub struct Picture {
    pub svg: String,
    /// A `tikzpicture` environment.
    pub tikz: String,
    /// Whether some label could not be given a free place.
    pub is_crowded: bool,
}

impl<'m> Diagram<'m> {
    pub fn new(model: &'m Model, style: Style) -> Diagram<'m> {
        let carrying = model.carrying_arcs();
        let course = |&(id, arc): &(usize, &Arc)| (arc.from, arc.to, !carrying[id]);
        let time = crate::derive::time_variable(model);
        let formula = |(_, arc): (usize, &Arc)| {
            let law = arc.clock.map(|clock| {
                Expr::call("cdf", vec![Expr::Name(model.clocks[clock].name.clone()), time.clone()])
            });
            Expr::product([arc.weight.clone()].into_iter().chain(law))
        };
        let arrows = model.arcs.iter().enumerate().sorted_by_key(course).chunk_by(course);
        let arrows = arrows.into_iter().map(|((from, to, is_regenerative), arcs)| Arrow {
            from,
            to,
            is_regenerative,
            caption: Caption::formulas(arcs.map(formula), style),
        });
        let states = model.states.iter().map(|state| Caption::state(state, style)).collect();
        Diagram { model, states, arrows: arrows.collect() }
    }

    pub fn picture(&self) -> Result<Picture> {
        if self.states.len().max(self.arrows.len()) > limits::DRAWN {
            return Err(Error::limit(format!(
                "the diagram passes the limit of {} states or arrows",
                limits::DRAWN
            ))
            .hint("`--format dot` has no limit"));
        }
        let scene = Scene::new(self);
        let title = self.model.title.as_deref().unwrap_or("State transition diagram");
        Ok(Picture { svg: svg::svg(&scene, title), tikz: tikz::tikz(&scene), is_crowded: scene.is_crowded })
    }

    /// The layout that a journal's column has to shrink least, if its labels have room.
    pub fn narrow_tikz(&self) -> String {
        const COLUMN: kurbo::Size = kurbo::Size::new(230.0, 520.0);
        let worth = |scene: &Scene| {
            let scale = (COLUMN.width / scene.bounds.width()).min(COLUMN.height / scene.bounds.height());
            scale.min(0.8) * if scene.is_crowded { 0.7 } else { 1.0 }
        };
        let scenes = (2..=4).map(|columns| Scene::in_columns(self, columns));
        scenes
            .max_by(|a, b| worth(a).total_cmp(&worth(b)))
            .map(|scene| tikz::tikz(&scene))
            .unwrap_or_default()
    }

    /// Entries are marked only where there are two kinds.
    fn marks_entries(&self) -> bool {
        self.arrows.iter().any(|arrow| !arrow.is_regenerative)
    }
}

//! `diagram` and `plot`: pictures.

use itertools::Itertools;

use super::model::Model;
use super::options::options;
use super::ranges::{self, as_argument};
use crate::error::{Error, Result};
use crate::model::{self, Setting};
use crate::render::diagram::Diagram;
use crate::render::plot::{self, Scale};
use crate::render::{Style, latex_picture};
use crate::study::plot::Plot;
use crate::study::transient::Reading;
use crate::syntax::Expr;

/// The points of a range that does not say how many it has.
const POINTS: usize = 101;

options! {
    /// What [`Model::plot`] draws.
    PlotOptions {
        /// Parameters and their values, as in [`Model::sweep`]. The first range is the horizontal axis, and the others give the curves.
        vary: Vec<String> = Vec::new(),
        /// Draw against time, over a range such as `0..100`.
        at: Option<String> = None,
        /// Against time, draw each measure's total over (0, t).
        total: bool = false,
        /// Give the vertical axis a logarithmic scale.
        log: bool = false,
    }
}

/// A diagram or a plot.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Picture {
    pub svg: String,
    /// A `tikzpicture` environment, to go into a LaTeX document.
    pub tikz: String,
    /// What could not be drawn well.
    pub notes: Vec<String>,
}

impl Picture {
    /// A file for pdflatex, whose page is the picture.
    pub fn latex(&self) -> String {
        latex_picture(&self.tikz)
    }

    #[cfg(feature = "png")]
    pub fn png(&self) -> Result<Vec<u8>> {
        crate::render::png::png(&self.svg)
    }
}

impl Model {
    /// The state transition diagram.
    ///
    /// ```
    /// # let model = regenpoint::Example::find("warm-standby")?.model()?;
    /// assert!(model.diagram()?.svg.contains("<svg"));
    /// # Ok::<(), regenpoint::Error>(())
    /// ```
    pub fn diagram(&self) -> Result<Picture> {
        self.job(|model, _| {
            let picture = Diagram::new(model, Style::new(model)).picture()?;
            let crowded = "Some labels overlap. Lines such as `pin S0 at (0, 1)` move the states.";
            let notes = picture.is_crowded.then(|| crowded.to_owned()).into_iter().collect();
            Ok(Picture { svg: picture.svg, tikz: picture.tikz, notes })
        })
    }

    /// The diagram for Graphviz, which lays it out itself.
    ///
    /// ```
    /// # let model = regenpoint::Example::find("warm-standby")?.model()?;
    /// assert!(model.dot()?.contains("digraph"));
    /// # Ok::<(), regenpoint::Error>(())
    /// ```
    pub fn dot(&self) -> Result<String> {
        self.job(|model, _| Ok(Diagram::new(model, Style::new(model)).dot()))
    }

    /// The chosen measures against a parameter or against time. If none was chosen, it draws MTSF or R.
    ///
    /// ```
    /// # let model = regenpoint::Example::find("series-standby-geometric")?.model()?;
    /// let options = regenpoint::PlotOptions::default().vary(vec!["a=0.01..0.1".into(), "p=0.05,0.07".into()]);
    /// assert!(model.with_measures(&["A"])?.plot(&options)?.svg.contains("p = 0.07"));
    /// # Ok::<(), regenpoint::Error>(())
    /// ```
    pub fn plot(&self, options: &PlotOptions) -> Result<Picture> {
        self.unlisted_job(|model, setting| {
            let plot = self.curves(model, &setting, options)?;
            if options.log && !plot::is_positive(&plot) {
                let error = Error::new("a logarithmic axis cannot show values that are not positive");
                return Err(as_argument(error.hint("leave out --log")));
            }
            Ok(self.picture(&plot, if options.log { Scale::Logarithmic } else { Scale::Linear }))
        })
    }

    pub(super) fn style(&self) -> Style<'_> {
        Style::new(&self.model)
    }

    pub(super) fn picture(&self, plot: &Plot, scale: Scale) -> Picture {
        Picture {
            svg: plot::svg(plot, scale),
            tikz: plot::pgfplots(plot, self.style(), scale),
            notes: plot
                .omissions
                .iter()
                .map(|reason| format!("Some points are left out: {reason}."))
                .collect(),
        }
    }

    fn curves(&self, model: &model::Model, setting: &Setting, options: &PlotOptions) -> Result<Plot> {
        let measures = |also: &[&str], usual: &str| {
            if self.chosen.is_empty() { Ok(vec![usual.to_owned()]) } else { self.chosen_names(also) }
        };
        let PlotOptions { mut vary, mut at, total, .. } = options.clone();
        let time = vary.iter().position(|option| option.starts_with("t="));
        if let Some(position) = time.filter(|_| at.is_none() && !model.declares("t")) {
            at = Some(vary.remove(position).split_off("t=".len()));
        }
        let mut axes = ranges::axes(model, &vary, &setting.limits, POINTS)?;
        if let Some(at) = at {
            let times = ranges::times(model, &at, &setting.limits, POINTS, 10 * POINTS)?;
            let names = measures(&["R"], if total { "A" } else { "R" })?;
            let readings =
                names.into_iter().map(|measure| Reading { measure, is_total: total }).collect_vec();
            return Plot::against_time(model, setting, &readings, &times, &axes);
        }
        if total {
            return Err(as_argument(Error::new("--total needs a plot against time").hint("add --at 0..100")));
        }
        if let Some(first_range) = vary.iter().position(|option| ranges::is_range(option)) {
            axes[..=first_range].rotate_right(1);
        }
        let formulas = measures(&[], "MTSF")?.iter().map(Expr::name).collect_vec();
        Plot::against_parameter(model, setting, &formulas, &axes)
    }
}

//! One line on standard error that tells how far long work has come.

use std::io::{Write, stderr};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use crate::{Monitor, Stage};

/// A stage that ends sooner than this shows nothing.
const DELAY: Duration = Duration::from_millis(500);
const INTERVAL: Duration = Duration::from_millis(100);

pub fn monitor() -> Monitor {
    let line = Mutex::new(Line { began: Instant::now(), drawn: None });
    Monitor::new(move |stage| {
        let Ok(mut line) = line.lock() else { return };
        if let Some(text) = line.at(Instant::now(), stage) {
            // A closed terminal is no reason to stop the work.
            let _ = write!(stderr(), "\r{text}\x1b[K");
        }
    })
}

struct Line {
    began: Instant,
    drawn: Option<Instant>,
}

impl Line {
    /// What to draw over the line, if anything.
    fn at(&mut self, now: Instant, Stage { label, done, total, .. }: Stage) -> Option<String> {
        if done == 0 || done == total {
            self.began = now;
            return self.drawn.take().map(|_| String::new());
        }
        let due = self.drawn.map_or(self.began + DELAY, |drawn| drawn + INTERVAL);
        (now >= due).then(|| {
            self.drawn = Some(now);
            let (share, seconds) = (100 * done as u128 / total as u128, (now - self.began).as_secs());
            format!("{label}: {share}% after {seconds} s (Ctrl-C stops)")
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_appears_after_the_delay_then_at_intervals_and_is_wiped_at_the_end() {
        let (sender, stages) = std::sync::mpsc::channel();
        let model = crate::Example::find("warm-standby")
            .and_then(|example| example.model()?.with_case("erlang"))
            .unwrap();
        Monitor::new(move |stage| sender.send(stage).unwrap())
            .run(|| model.sweep(&["lambda=1..2:10"]))
            .unwrap();
        let mut stage = stages.try_iter().last().unwrap();
        let (began, later) = (Instant::now(), Duration::from_secs(2));
        let mut line = Line { began, drawn: None };
        let mut at = |time, done| {
            stage.done = done;
            line.at(began + time, stage)
        };
        assert_eq!(at(DELAY / 2, 1), None);
        assert_eq!(at(later, 3).unwrap(), "sweeping: 30% after 2 s (Ctrl-C stops)");
        assert_eq!(at(later + INTERVAL / 2, 4), None);
        assert_eq!(at(later + INTERVAL / 2, 10).unwrap(), "");
    }
}

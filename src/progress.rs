//! One line on standard error that tells how far long work has come.

use std::io::{IsTerminal, Write, stderr};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Instant;

static SHOWN: AtomicBool = AtomicBool::new(false);

/// Work that ends sooner than this many milliseconds shows nothing.
const DELAY: u64 = 500;
const INTERVAL: u64 = 100;

/// Turns progress on, if standard error is a terminal. The library is silent without this.
pub fn show_on_terminal() {
    SHOWN.store(stderr().is_terminal(), Relaxed);
}

/// A piece of work that threads may advance together. Dropping it wipes its line.
pub struct Progress {
    label: &'static str,
    total: u64,
    done: AtomicU64,
    began: Instant,
    next_drawing: AtomicU64,
}

impl Progress {
    pub fn new(label: &'static str, total: usize) -> Progress {
        let total = total.max(1) as u64;
        Progress { label, total, done: 0.into(), began: Instant::now(), next_drawing: DELAY.into() }
    }

    pub fn advance(&self, steps: usize) {
        if SHOWN.load(Relaxed)
            && let Some(line) = self.line_after(steps as u64, self.began.elapsed().as_millis() as u64)
        {
            draw(&line);
        }
    }

    fn line_after(&self, steps: u64, now: u64) -> Option<String> {
        let done = (self.done.fetch_add(steps, Relaxed) + steps).min(self.total);
        self.next_drawing
            .fetch_update(Relaxed, Relaxed, |due| (now >= due).then_some(now + INTERVAL))
            .ok()?;
        Some(format!("{}: {}% after {} s (Ctrl-C stops)", self.label, 100 * done / self.total, now / 1000))
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if *self.next_drawing.get_mut() > DELAY {
            draw("");
        }
    }
}

fn draw(line: &str) {
    // A closed terminal is no reason to stop the work.
    let _ = write!(stderr(), "\r{line}\x1b[K");
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_appears_after_the_delay_and_then_at_intervals() {
        let progress = Progress::new("solving", 10);
        assert_eq!(progress.line_after(1, DELAY - 1), None);
        assert_eq!(progress.line_after(2, 2000).unwrap(), "solving: 30% after 2 s (Ctrl-C stops)");
        assert_eq!(progress.line_after(1, 2000 + INTERVAL - 1), None);
    }
}

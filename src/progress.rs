//! Tells a caller how far long work has come, and stops that work when the caller asks.
//!
//! A stop unwinds the stack, so no step on the way can mistake it for an answer or for a reason to try another method.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use crate::error::{Error, ErrorKind, Result};
use crate::platform;

thread_local! {
    /// The monitor of the call that this thread works for.
    static CURRENT: RefCell<Option<Monitor>> = const { RefCell::new(None) };
}

/// How far one stage of a long call has come. Each stage is reported first with nothing done, and last with all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stage {
    /// Such as `solving` or `sweeping`.
    pub label: &'static str,
    pub done: usize,
    pub total: usize,
}

type Listener = dyn Fn(Stage) + Send + Sync;

/// Watches calls of the library and can cancel them. A clone watches and cancels the same calls.
///
/// ```
/// use regenpoint::{ErrorKind, Example, Monitor};
///
/// let model = Example::find("warm-standby")?.model()?.with_case("erlang")?;
/// let monitor = Monitor::new(|stage| eprintln!("{}: {} of {}", stage.label, stage.done, stage.total));
/// assert_eq!(monitor.run(|| model.sweep(&["lambda=0.1..0.2:5"]))?.rows.len(), 5);
///
/// monitor.cancel(); // from any thread, at any time
/// assert_eq!(monitor.run(|| model.eval("A")).unwrap_err().kind(), ErrorKind::Cancelled);
/// # Ok::<(), regenpoint::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Monitor(Arc<Watch>);

#[derive(Default)]
struct Watch {
    listener: Option<Box<Listener>>,
    is_cancelled: AtomicBool,
    /// Whether some stage is being reported. The stages inside it are not.
    is_reporting: AtomicBool,
}

struct Stopped;

impl Monitor {
    /// `listener` is called from the working threads, often, so it should be quick.
    pub fn new(listener: impl Fn(Stage) + Send + Sync + 'static) -> Monitor {
        Monitor(Arc::new(Watch { listener: Some(Box::new(listener)), ..Watch::default() }))
    }

    /// Stops the calls that run under this monitor, now and from now on.
    /// In a program built with `panic = "abort"`, a call that has begun runs to its end first.
    pub fn cancel(&self) {
        self.0.is_cancelled.store(true, Relaxed);
    }

    /// Makes the calls in `work` under this monitor, on threads with room for the deepest formulas.
    pub fn run<T: Send>(&self, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        let monitor = self.clone();
        let watched = || (!self.0.is_cancelled.load(Relaxed)).then(|| catch_unwind(AssertUnwindSafe(work)));
        let outcome = platform::on_own_threads(move || CURRENT.set(Some(monitor.clone())), watched);
        let outcome = outcome.unwrap_or_else(|watched| {
            let outer = CURRENT.replace(Some(self.clone()));
            let outcome = watched();
            CURRENT.set(outer);
            outcome
        });
        match outcome {
            Some(Ok(result)) => result,
            Some(Err(panic)) if !panic.is::<Stopped>() => resume_unwind(panic),
            _ => Err(Error::new("the call was cancelled").of_kind(ErrorKind::Cancelled)),
        }
    }
}

/// Leaves the work if it has been cancelled. A long loop calls this, or [`Progress::advance`].
pub fn poll() {
    let is_cancelled = |monitor: &Monitor| monitor.0.is_cancelled.load(Relaxed);
    if cfg!(panic = "unwind") && CURRENT.with_borrow(|current| current.as_ref().is_some_and(is_cancelled)) {
        resume_unwind(Box::new(Stopped));
    }
}

/// A stage of work that threads may advance together. Dropping it ends the stage.
pub struct Progress {
    label: &'static str,
    total: usize,
    done: AtomicUsize,
    monitor: Option<Monitor>,
}

impl Progress {
    pub fn new(label: &'static str, total: usize) -> Progress {
        let claims = |monitor: &&Monitor| !monitor.0.is_reporting.swap(true, Relaxed);
        let monitor = CURRENT.with_borrow(|current| current.as_ref().filter(claims).cloned());
        let progress = Progress { label, total: total.max(1), done: 0.into(), monitor };
        progress.report(0);
        progress
    }

    pub fn advance(&self, steps: usize) {
        if self.monitor.is_some() && steps > 0 {
            self.report(self.done.fetch_add(steps, Relaxed).saturating_add(steps).min(self.total));
        }
        poll();
    }

    fn report(&self, done: usize) {
        if let Some(listener) = self.monitor.as_ref().and_then(|monitor| monitor.0.listener.as_ref()) {
            listener(Stage { label: self.label, done, total: self.total });
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.report(self.total);
        self.monitor.iter().for_each(|monitor| monitor.0.is_reporting.store(false, Relaxed));
    }
}

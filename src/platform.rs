//! All that the library asks of the machine. A browser has no threads, and there every loop runs in turn.
//!
//! Nothing here reads a clock: work is bounded by counts, so that a result does not depend on the machine's speed.

/// Parallel iterators. Without threads they run on the caller's.
pub mod parallel {
    pub use rayon::prelude::*;
}

/// Enough for the deepest recursion that the limits allow. Untouched pages cost nothing.
/// Under a cap on memory the large stack may be refused, and the smaller one still serves.
const STACK_SIZES: [usize; 2] = [256 << 20, 16 << 20];

/// Runs `work` and its parallel loops on threads of their own, each of which begins with `prepare`.
/// Gives `work` back if there are no threads.
pub fn on_own_threads<T: Send, W: FnOnce() -> T + Send>(
    prepare: impl Fn() + Clone + Send + Sync + 'static,
    work: W,
) -> Result<T, W> {
    let pool = |size: usize| {
        let prepare = prepare.clone();
        rayon::ThreadPoolBuilder::new().stack_size(size).start_handler(move |_| prepare()).build().ok()
    };
    match STACK_SIZES.into_iter().find_map(pool) {
        Some(pool) => Ok(pool.install(work)),
        None => Err(work),
    }
}

/// The command's switch `REGENPOINT_PORTABLE`, with which a test compares vector instructions against plain ones.
#[cfg(target_arch = "x86_64")]
pub fn is_portable() -> bool {
    static IS_SET: std::sync::LazyLock<bool> = std::sync::LazyLock::new(|| {
        cfg!(feature = "cli") && std::env::var_os("REGENPOINT_PORTABLE").is_some()
    });
    *IS_SET
}

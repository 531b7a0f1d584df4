//! The command, compiled as a stranger's program: this fails to build if `src/cli` uses more than the public API.

#[path = "../../src/cli/mod.rs"]
#[allow(unused_imports, reason = "without a harness, the unit tests of the command are left out")]
mod cli;

use regenpoint::*;

fn main() {
    assert_eq!(cli::run(&mut ["regenpoint", "--version"].map(Into::into).into_iter()), 0);
}

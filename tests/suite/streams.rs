//! `-o` with something other than a file: the caller's descriptors, and named pipes.

use std::fs;
use std::os::unix::fs::FileTypeExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::common::run;

const CHECK: [&str; 2] = ["check", "examples/cold-standby.rgp"];

fn folder(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).unwrap();
    folder
}

/// Runs a line of the shell, in which `$0` is the command and `$1` is `file`.
fn shell(line: &str, file: &Path) {
    let status = Command::new("sh").args(["-c", line, env!("CARGO_BIN_EXE_regenpoint")]).arg(file).status();
    assert!(status.unwrap().success(), "{line}");
}

#[test]
fn a_descriptor_is_written_on_from_where_it_is() {
    let log = folder("descriptors").join("log");
    for args in [CHECK, ["examples", "cold-standby"]] {
        let (expected, line) = (run(&args).success(), args.join(" "));
        assert_eq!(run(&[&args[..], &["-o", "/dev/stdout"]].concat()).success(), expected);
        for (target, number) in [("/dev/stdout", 1), ("/dev/fd/1", 1), ("/dev/stderr", 2), ("/dev/fd/3", 3)] {
            fs::write(&log, "before\n").unwrap();
            shell(&format!("{{ \"$0\" {line} -o {target}; echo after >&{number}; }} {number}>>\"$1\""), &log);
            assert_eq!(fs::read_to_string(&log).unwrap(), format!("before\n{expected}after\n"), "{target}");
        }
    }
}

#[test]
fn a_named_pipe_gets_the_result_and_stays_a_pipe() {
    let pipe = folder("pipes").join("result");
    shell("mkfifo \"$1\"", &pipe);
    let name = pipe.to_str().unwrap();
    let source = pipe.clone();
    let reader = std::thread::spawn(|| fs::read_to_string(source).unwrap());
    run(&[&CHECK[..], &["-o", name]].concat()).success();
    assert_eq!(reader.join().unwrap(), run(&CHECK).success());
    assert!(fs::metadata(&pipe).unwrap().file_type().is_fifo());
    // A reader that leaves early is no error.
    let sweep = "sweep examples/cold-standby.rgp --case erlang --vary lambda=0.01..0.1:20000";
    shell(&format!("head -c 1 \"$1\" >/dev/null 2>&1 & \"$0\" {sweep} -o \"$1\""), &pipe);
}

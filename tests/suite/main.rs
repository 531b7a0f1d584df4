//! Tests of the command and the library. They are one program, because each program costs a link.

mod bounded;
mod clocks;
mod common;
mod compare;
mod diagram;
mod exchange;
mod faults_numeric;
mod in_time;
mod input;
mod large;
mod library;
mod manual;
mod messages;
mod oracle;
mod paper_prose;
mod papers;
mod papers_read;
mod plot;
mod published;
mod random;
mod released;
mod report;
mod respelling;
mod round_trip;
mod rules;
mod scale;
mod sensitivity;
mod simulation;
mod solve;
#[cfg(unix)]
mod streams;
mod structure;
mod sweep;
mod transient;
mod verdicts;
mod verify;

//! Writes a result to standard output, or to a file that appears whole or not at all.

use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use crate::{Error, Result};

/// Refuses to write over the input, before any work is done.
pub fn check_target(target: Option<&Path>, input: &Path) -> Result<()> {
    let input = if input == Path::new("-") { Path::new("/dev/stdin") } else { input };
    match target.and_then(|target| target.canonicalize().ok()) {
        Some(target) if target.is_file() && input.canonicalize().is_ok_and(|input| input == target) => {
            Err(Error::new("the output would overwrite the input file").hint("give -o another name"))
        }
        _ => Ok(()),
    }
}

pub fn write(target: Option<&Path>, bytes: &[u8]) -> Result<()> {
    write_parts(target, &[bytes])
}

/// Writes a result that is too long to be copied into one piece.
pub fn write_parts(target: Option<&Path>, parts: &[impl AsRef<[u8]>]) -> Result<()> {
    let fill = |sink: &mut dyn Write| {
        parts.iter().try_for_each(|part| sink.write_all(part.as_ref())).and_then(|()| sink.flush())
    };
    let path = target.unwrap_or(Path::new("-"));
    let written = match Sink::of(path) {
        Sink::Stdout => fill(&mut io::stdout().lock()),
        Sink::Stderr => fill(&mut io::stderr().lock()),
        Sink::Stream => fs::OpenOptions::new().append(true).open(path).and_then(|mut open| fill(&mut open)),
        Sink::File => replace(path, &fill),
    };
    match written {
        // A reader such as `head` has all that it wants.
        Err(cause) if cause.kind() == ErrorKind::BrokenPipe => Ok(()),
        Err(cause) if path == Path::new("-") => Err(Error::new(format!("cannot write the result: {cause}"))),
        Err(cause) => Err(Error::new(format!("cannot write {}: {cause}", path.display()))
            .hint("check that its folder exists, and that no other program has the file open")),
        Ok(()) => Ok(()),
    }
}

/// Whether writing to `path` would replace a file that is there.
pub fn would_replace(path: &Path) -> bool {
    path.is_file() && Sink::of(path) == Sink::File
}

/// What the path after `-o` stands for. Only a file is replaced; the others are written on from where they are.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sink {
    Stdout,
    Stderr,
    /// A pipe, a device, or a descriptor that the caller has opened.
    Stream,
    File,
}

impl Sink {
    fn of(path: &Path) -> Sink {
        const MOST_LINKS: usize = 40;
        // Links are followed one at a time, because the last one leads on to whatever the shell has opened.
        let follow = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
        let descriptor = std::iter::successors(Some(path.to_owned()), follow).take(MOST_LINKS).find(|link| {
            let folder = link.parent().and_then(|folder| folder.canonicalize().ok());
            folder.is_some() && folder == Path::new("/dev/fd").canonicalize().ok()
        });
        match descriptor {
            _ if path == Path::new("-") => Sink::Stdout,
            Some(link) if link.ends_with("1") => Sink::Stdout,
            Some(link) if link.ends_with("2") => Sink::Stderr,
            Some(_) => Sink::Stream,
            None if fs::metadata(path).is_ok_and(|existing| !existing.is_file()) => Sink::Stream,
            None => Sink::File,
        }
    }
}

fn replace(path: &Path, fill: &dyn Fn(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let draft = path.with_file_name(format!(".regenpoint-{}.part", std::process::id()));
    let mut file = fs::File::create_new(&draft)?;
    let written =
        fill(&mut file).and_then(|()| existing.map_or(Ok(()), |old| file.set_permissions(old.permissions())));
    drop(file);
    written.and_then(|()| fs::rename(&draft, &path)).inspect_err(|_| drop(fs::remove_file(&draft)))
}

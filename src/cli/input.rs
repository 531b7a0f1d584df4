//! Reads a file or standard input.

use std::io::Read;
use std::path::Path;

use crate::{Error, Limits, Result};

/// The name by which errors call the input, and its bytes: of a file that is too large, just enough to tell.
pub fn read(path: &Path) -> Result<(String, Vec<u8>)> {
    let from_stdin = path == Path::new("-");
    let name = if from_stdin { "<stdin>".to_owned() } else { path.display().to_string() };
    if !from_stdin && path.is_dir() {
        return Err(
            Error::new(format!("{name} is a folder")).hint("name a model file in it, such as model.rgp")
        );
    }
    let (mut bytes, most) = (Vec::new(), Limits::FILE_SIZE as u64 + 1);
    let outcome = match from_stdin {
        true => std::io::stdin().take(most).read_to_end(&mut bytes),
        false => std::fs::File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes)),
    };
    outcome.map_err(|cause| unreadable(path, &cause))?;
    Ok((name, bytes))
}

fn unreadable(path: &Path, cause: &std::io::Error) -> Error {
    if cause.kind() != std::io::ErrorKind::NotFound {
        return Error::new(format!("cannot read {}: {cause}", path.display()));
    }
    // Windows hides the `.txt` that Notepad adds.
    let longer = [".rgp", ".txt"].map(|ending| format!("{}{ending}", path.display()));
    let hint = match longer.iter().find(|name| Path::new(name).is_file()) {
        Some(name) => format!("did you mean {name}?"),
        None => "`regenpoint examples` lists the models that you can start from".to_owned(),
    };
    Error::new(format!("there is no file {}", path.display())).hint(hint)
}

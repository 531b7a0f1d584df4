//! The manual's commands run, and its outputs are what they print.

use std::fs;
use std::path::Path;

use crate::common::{command, words};

/// The language and the lines of each fenced block.
fn blocks(page: &str) -> Vec<(String, String)> {
    let page = fs::read_to_string(page).unwrap().replace("\r\n", "\n");
    let fenced = page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'));
    fenced.map(|(language, lines)| (language.to_owned(), lines.to_owned())).collect()
}

/// Runs each command of a `console` block. The lines after it must be printed in that order; `…` stands for others.
fn replay(session: &str, folder: &Path) -> usize {
    let steps: Vec<_> =
        session.split("$ regenpoint ").skip(1).filter_map(|step| step.split_once('\n')).collect();
    for (line, shown) in &steps {
        let args = words(line);
        let outcome = command(&args).current_dir(folder).output().unwrap();
        let (printed, messages) =
            (String::from_utf8_lossy(&outcome.stdout), String::from_utf8_lossy(&outcome.stderr));
        assert_eq!((outcome.status.code(), &*messages), (Some((args[0] == "verify").into()), ""), "{line}");
        let mut rest = printed.lines();
        for wanted in shown.lines().filter(|line| line.trim() != "…") {
            assert!(rest.any(|found| found == wanted), "`{line}` does not print\n{wanted}\nbut\n{printed}");
        }
        if let Some((_, file)) = line.split_once(" -o ") {
            assert!(fs::metadata(folder.join(file)).unwrap().len() > 1000, "{line}");
        }
    }
    steps.len()
}

#[test]
fn the_tutorial_works_as_written() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("tutorial");
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).unwrap();
    let (mut model, mut commands) = (String::new(), 0);
    for (language, lines) in blocks("docs/tutorial.md") {
        if language == "rgp" {
            model += &lines;
            fs::write(folder.join("standby.rgp"), &model).unwrap();
        } else {
            commands += replay(&lines, &folder);
        }
    }
    assert_eq!(commands, 8);
}

#[test]
fn the_outputs_that_are_shown_are_printed() {
    for page in [
        "README.md",
        "docs/commands.md",
        "docs/rules.md",
        "docs/special-models.md",
        "docs/curves.md",
        "docs/compare.md",
        "docs/transient.md",
    ] {
        let sessions = blocks(page).into_iter().filter(|(language, _)| language == "console");
        assert!(sessions.map(|(_, lines)| replay(&lines, Path::new("."))).sum::<usize>() > 0, "{page}");
    }
}

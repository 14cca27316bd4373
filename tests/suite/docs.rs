//! Runs the examples in the manual. Its Rust is run as doctests.
#![cfg(unix)]

use std::path::PathBuf;
use std::process::Command;

use crate::support::{Folder, Run, binaries, files_under, project};

fn pages() -> Vec<(PathBuf, String)> {
    let pages = files_under(&project().join("docs"))
        .into_iter()
        .chain(["README.md", "dist/README.md"].map(|page| project().join(page)));
    pages
        .filter(|path| path.extension().is_some_and(|end| end == "md"))
        .map(|path| (path.clone(), std::fs::read_to_string(path).unwrap()))
        .collect()
}

fn with_examples() -> Folder {
    let folder = Folder::new();
    std::os::unix::fs::symlink(project().join("examples"), folder.path().join("examples")).unwrap();
    folder
}

/// Both streams of a shell command, without spaces at the ends of lines.
fn shell(folder: &Folder, line: &str) -> String {
    let mut command = Command::new("sh");
    let path = format!("{}:{}", binaries().display(), std::env::var("PATH").unwrap());
    command
        .args(["-c", &format!("exec 2>&1; {line}")])
        .current_dir(folder.path())
        .env("PATH", path)
        .env_remove("CLICOLOR_FORCE");
    Run::of(command, b"").out.lines().map(|line| format!("{}\n", line.trim_end())).collect()
}

/// In a `console` block, a line that starts with `$ ` is a command, and its output follows. The
/// commands of one page share a folder.
#[test]
fn every_command_gives_the_output_shown() {
    let mut commands = 0;
    for (path, text) in pages() {
        let folder = with_examples();
        for block in text
            .split("```console")
            .skip(1)
            .filter_map(|rest| rest.split_once("```"))
            .map(|(block, _)| block)
        {
            for example in block.trim_end().split("\n$ ").skip(1) {
                let (line, shown) = example.split_once('\n').unwrap_or((example, ""));
                assert_eq!(
                    shell(&folder, line).trim_end(),
                    shown.trim_end(),
                    "{}: {line}",
                    path.display()
                );
                commands += 1;
            }
        }
    }
    assert!(commands > 30);
}

#[test]
fn every_example_file_is_in_the_manual() {
    let manual: String = pages().into_iter().map(|(_, text)| text).collect();
    for path in files_under(&project().join("examples")) {
        assert!(manual.contains(path.file_name().unwrap().to_str().unwrap()), "{}", path.display());
    }
}

#[test]
fn the_pictures_are_what_kamin_draws() {
    let folder = with_examples();
    let pictures = [
        ("counter.svg", "counter.sch"),
        ("ring.svg", "ring.ssl"),
        ("ring-graph.svg", "ring.ssl --full-graph"),
    ];
    for (picture, example) in pictures {
        shell(&folder, &format!("kamin run examples/{example} --diagram {picture}"));
        assert_eq!(
            folder.read(picture),
            std::fs::read_to_string(project().join("docs").join(picture)).unwrap()
        );
    }
}

#[test]
fn the_reference_names_every_built_in() {
    let reference = ["docs/languages.md", "docs/extras.md", "docs/textbooks.md"]
        .map(|page| std::fs::read_to_string(project().join(page)).unwrap())
        .concat();
    let words: Vec<&str> = reference.split([' ', '`', '(', ')', '\n']).collect();
    for &dialect in kamin::DIALECTS {
        let interpreter =
            kamin_core::Interpreter::new(dialect, Default::default(), std::io::sink());
        let env = interpreter.environment();
        for name in env
            .names()
            .chain(env.libraries().flat_map(|(_, library)| library.exports.split_whitespace()))
        {
            assert!(words.contains(&name), "{name} of {}", dialect.name);
        }
    }
}

#[test]
fn the_walk_through_the_source_names_functions_that_are_there() {
    let page = std::fs::read_to_string(project().join("docs/architecture.md")).unwrap();
    let rows =
        page.lines().filter(|line| line.starts_with("| ") && line.as_bytes()[2].is_ascii_digit());
    let places: Vec<Vec<&str>> = rows.map(|row| row.split('`').collect()).collect();
    assert!(places.len() > 10);
    for place in places {
        let source = std::fs::read_to_string(project().join(place[1])).unwrap();
        assert!(source.contains(&format!("fn {}", place[3])), "{place:?}");
    }
}

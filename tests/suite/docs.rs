//! Runs the examples in the manual. Its Rust is run as doctests.
#![cfg(unix)]

use std::path::PathBuf;
use std::process::Command;
use std::sync::LazyLock;

use expect_test::expect_file;

use crate::support::{Folder, Run, binaries, files_under, is_updating, project};

/// They are read once, so that no test reads a page that an update has half written.
static PAGES: LazyLock<Vec<(PathBuf, String)>> = LazyLock::new(|| {
    let pages = files_under(&project().join("docs"))
        .into_iter()
        .chain(["README.md", "dist/README.md"].map(|page| project().join(page)));
    pages
        .filter(|path| path.extension().is_some_and(|end| end == "md"))
        .map(|path| (path.clone(), std::fs::read_to_string(path).unwrap()))
        .collect()
});

fn page(name: &str) -> &'static str {
    &PAGES.iter().find(|(path, _)| path.ends_with(name)).unwrap().1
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

/// In a `console` block, a line that starts with `$ ` is a command, and its output follows. Gives
/// `page` with each output replaced by what `output` makes of the command and the output shown.
fn with_outputs(page: &str, mut output: impl FnMut(&str, &str) -> String) -> String {
    let mut parts = page.split("```console");
    let mut result = parts.next().unwrap().to_owned();
    for part in parts {
        let (block, after) = part.split_once("\n```").unwrap();
        let mut examples = block.split("\n$ ");
        result += &format!("```console{}", examples.next().unwrap());
        for example in examples {
            let text = example.trim_end();
            let (line, shown) = text.split_once('\n').unwrap_or((text, ""));
            result += format!("\n$ {line}\n{}", output(line, shown)).trim_end();
            result += &example[text.len()..];
        }
        result += &format!("\n```{after}");
    }
    result
}

#[test]
fn an_update_changes_only_the_outputs() {
    let page = "$ a\n```console\n$ b\nold\n\n$ c\n$ d\ngone\n```\nend\n";
    assert_eq!(with_outputs(page, |_, shown| shown.to_owned()), page);
    assert_eq!(
        with_outputs(page, |line, _| if line == "d" { "" } else { "1\n2\n" }.to_owned()),
        "$ a\n```console\n$ b\n1\n2\n\n$ c\n1\n2\n$ d\n```\nend\n"
    );
}

/// The commands of one page share a folder.
#[test]
fn every_command_gives_the_output_shown() {
    let mut commands = 0;
    for (path, text) in PAGES.iter() {
        let folder = with_examples();
        let updated = with_outputs(text, |line, shown| {
            let output = shell(&folder, line);
            if !is_updating() {
                assert_eq!(output.trim_end(), shown, "{}: {line}", path.display());
            }
            commands += 1;
            output
        });
        if is_updating() && updated != *text {
            std::fs::write(path, updated).unwrap();
        }
    }
    assert!(commands > 30);
}

#[test]
fn every_example_file_is_in_the_manual() {
    let manual: String = PAGES.iter().map(|(_, text)| text.as_str()).collect();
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
        expect_file![project().join("docs").join(picture)].assert_eq(&folder.read(picture));
    }
}

#[test]
fn the_reference_names_every_built_in() {
    let reference = ["docs/languages.md", "docs/extras.md", "docs/textbooks.md"].map(page).concat();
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
    let page = page("docs/architecture.md");
    let rows =
        page.lines().filter(|line| line.starts_with("| ") && line.as_bytes()[2].is_ascii_digit());
    let places: Vec<Vec<&str>> = rows.map(|row| row.split('`').collect()).collect();
    assert!(places.len() > 10);
    for place in places {
        let source = std::fs::read_to_string(project().join(place[1])).unwrap();
        assert!(source.contains(&format!("fn {}", place[3])), "{place:?}");
    }
}

//! Runs every file under `tests/programs`. Each carries what it should do, in comments:
//!
//! ```text
//! ;; flags: --pass name    on the first line, flags for the run
//! ;=> text                 the next line of standard output
//! ;!! text                 text that comes next in standard error; the run must then fail
//! ```

use std::path::Path;
use std::sync::LazyLock;

use crate::support::{Folder, Run, files_under, is_updating, project};

const OUTPUT: &str = ";=>";

/// The answers in these folders come from the books and from other interpreters, so no update rewrites them.
const FROM_OUTSIDE: [&str; 2] = ["strategies", "textbooks"];

/// The name and the text of each program. An update comes first, so every test checks what it has written.
static PROGRAMS: LazyLock<Vec<(String, String)>> = LazyLock::new(|| {
    let root = project().join("tests/programs");
    let read = |path: &Path| {
        let name = path.file_name().unwrap().to_str().unwrap();
        let mut text = std::fs::read_to_string(path).unwrap();
        if is_updating() && !FROM_OUTSIDE.iter().any(|folder| path.starts_with(root.join(folder))) {
            let run = run_program(name, &text, "");
            let lines: Vec<&str> = run.out.lines().map(str::trim_end).collect();
            if lines != marked(&text, OUTPUT) {
                text = with_output(&text, &lines);
                std::fs::write(path, &text).unwrap();
            }
        }
        (name.to_owned(), text)
    };
    files_under(&root).iter().map(|path| read(path)).collect()
});

/// What follows `mark`, on each line that has it.
fn marked<'a>(text: &'a str, mark: &str) -> Vec<&'a str> {
    let rests = text.lines().filter_map(|line| line.split_once(mark));
    rests.map(|(_, rest)| rest.strip_prefix(' ').unwrap_or(rest)).collect()
}

fn run_program(name: &str, text: &str, extra_flags: &str) -> Run {
    let flags = marked(text, ";; flags:").first().copied().unwrap_or_default();
    Folder::new().with(name, text).run(&format!("kamin run {name} {flags} {extra_flags}"), "")
}

/// `text`, changed to expect the lines `new`. Marks are added or removed just before the last ones that
/// are still right, so that those stay beside their forms.
fn with_output(text: &str, new: &[&str]) -> String {
    let old = marked(text, OUTPUT);
    let kept = old.iter().rev().zip(new.iter().rev()).take_while(|(old, new)| old == new).count();
    let (old_changed, new_changed) = (old.len() - kept, new.len() - kept);
    let mark = |code: &str, line: &str| format!("{code}{OUTPUT} {line}").trim_end().to_owned();
    let added = |indent: usize| {
        let lines = new[..new_changed].iter().skip(old_changed);
        lines.map(move |line| mark(&" ".repeat(indent), line))
    };
    let (mut result, mut index) = (Vec::new(), 0);
    for line in text.lines() {
        let Some((code, _)) = line.split_once(OUTPUT) else {
            result.push(line.to_owned());
            continue;
        };
        if index == 0 && old_changed == 0 {
            result.extend(added(0));
        }
        if index >= old_changed {
            result.push(line.to_owned());
        } else if index < new_changed {
            result.push(mark(code, new[index]));
        } else if !code.trim().is_empty() {
            result.push(code.trim_end().to_owned());
        }
        index += 1;
        if index == old_changed {
            result.extend(added(code.chars().count()));
        }
    }
    if old.is_empty() {
        result.extend(added(0));
    }
    result.join("\n") + "\n"
}

#[test]
fn an_update_keeps_each_mark_beside_its_form() {
    let text = "a ;=> 1\nb ;=> 2\n  ;=> 3\nc ;=> 4\n";
    let cases: [(&[&str], &str); 5] = [
        (&["1", "2", "3", "4"], text),
        (&["1", "", "3", "5"], "a ;=> 1\nb ;=>\n  ;=> 3\nc ;=> 5\n"),
        (&["1", "4"], "a ;=> 1\nb\nc ;=> 4\n"),
        (&["1", "9", "2", "3", "4"], "a ;=> 1\n  ;=> 9\nb ;=> 2\n  ;=> 3\nc ;=> 4\n"),
        (&["0", "1", "2", "3", "4"], &format!(";=> 0\n{text}")),
    ];
    for (lines, updated) in cases {
        assert_eq!(with_output(text, lines), updated);
    }
    assert_eq!(with_output("a\n", &["1"]), "a\n;=> 1\n");
}

fn check_all(extra_flags: &str) {
    for (name, text) in PROGRAMS.iter() {
        let (lines, errors) = (marked(text, OUTPUT), marked(text, ";!!"));
        assert!(!lines.is_empty() || !errors.is_empty(), "{name} expects nothing");

        let run = run_program(name, text, extra_flags);
        assert_eq!(
            run.out.lines().map(str::trim_end).collect::<Vec<_>>(),
            lines,
            "{name}\n{}",
            run.err
        );
        assert_eq!(
            run.says(&errors).status,
            Some(i32::from(!errors.is_empty())),
            "{name}\n{}",
            run.err
        );
    }
}

#[test]
fn as_users_run_them() {
    check_all("");
}

#[test]
fn without_shortcuts() {
    check_all("--no-shortcuts");
}

#[test]
fn with_a_collection_at_every_step() {
    check_all("--collect-always");
}

#[test]
fn on_seeded_schedules_with_the_heap_verified() {
    for seed in 0..3 {
        check_all(&format!("--collect-seed {seed}"));
    }
}

//! Runs every file under `tests/programs`. Each carries what it should do, in comments:
//!
//! ```text
//! ;; flags: --pass name    on the first line, flags for the run
//! ;=> text                 the next line of standard output
//! ;!! text                 text that comes next in standard error; the run must then fail
//! ```

use crate::support::{Folder, files_under, project};

fn check_all(extra_flags: &str) {
    for path in files_under(&project().join("tests/programs")) {
        let (name, text) =
            (path.file_name().unwrap().to_str().unwrap(), std::fs::read_to_string(&path).unwrap());
        let marked = |mark| {
            text.lines()
                .filter_map(move |line| line.split_once(mark))
                .map(|(_, rest)| rest.strip_prefix(' ').unwrap_or(rest))
        };
        let flags = marked(";; flags:").next().unwrap_or_default();
        let (lines, errors): (Vec<&str>, Vec<&str>) =
            (marked(";=>").collect(), marked(";!!").collect());
        assert!(!lines.is_empty() || !errors.is_empty(), "{name} expects nothing");

        let run = Folder::new()
            .with(name, &text)
            .run(&format!("kamin run {name} {flags} {extra_flags}"), "");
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

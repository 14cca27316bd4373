//! `kamin course`, and every exercise in it.

use crate::support::{Folder, files_under, project, run};

#[test]
fn every_starter_fails_and_every_solution_passes() {
    let (files, list) =
        (files_under(&project().join("tools/course")), run("kamin course list", "").out);
    assert_eq!(list.matches("[ ]").count(), files.len());
    assert!(list.lines().all(|line| line.len() <= 80));
    for path in files {
        let [name, file] =
            [path.file_stem(), path.file_name()].map(|name| name.unwrap().to_str().unwrap());
        let (folder, check) = (Folder::new(), format!("kamin course check {name}"));
        folder.run(&format!("kamin course start {name}"), "").prints(&["Wrote", file]);
        assert_eq!(
            folder.run(&format!("kamin run -q {file}"), "").err,
            "",
            "the starter of {name} should run"
        );
        assert_eq!(folder.run(&check, "").says(&["check failed"]).status, Some(1), "{name}");
        assert!(!folder.run(&format!("kamin course hint {name}"), "").out.is_empty(), "{name}");

        let solution = folder.run(&format!("kamin course solution {name}"), "").out;
        let run = folder.with(file, solution).run(&check, "");
        assert_eq!(run.status, Some(0), "{name}: {}", run.err);
    }
}

#[test]
fn start_never_overwrites_work() {
    let folder = Folder::new().with("square.ch1", "mine");
    folder.run("kamin course start square", "").prints(&["already exists"]);
    assert_eq!(folder.read("square.ch1"), "mine");
}

#[test]
fn progress_is_read_from_the_folder() {
    let folder = Folder::new()
        .with("square.ch1", run("kamin course solution 1", "").out)
        .with("clamp.ch1", "");
    folder.run("kamin course list", "").prints(&["[x]  1 square", "[.]  2 clamp", "[ ]  3"]);
    assert_eq!(
        folder.run("kamin course check", "").prints(&["All 4 tests passed.", "0 of 4"]).status,
        Some(1)
    );
}

#[test]
fn a_wrong_name_or_a_missing_file_says_what_to_do() {
    run("kamin course start sqare", "").gives(2, "").says(&["did you mean `square`?"]);
    run("kamin course check square", "").gives(2, "").says(&["kamin course start square"]);
}

#[test]
fn check_shows_what_the_student_printed() {
    let folder = Folder::new().with("square.ch1", "(define square (n) (print 777)))");
    folder
        .run("kamin course check square", "")
        .prints(&["printed:\n  777"])
        .says(&["stray", "found: 777"]);
}

//! `kamin course`, and every exercise in it.

use crate::support::{Folder, files_under, project, run};

#[test]
fn every_starter_fails_and_every_solution_passes() {
    assert_eq!(run("kamin course verify", "").status, Some(0));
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

#[test]
fn a_wrong_prediction_is_diagnosed_and_one_mistake_is_reported_once() {
    let folder = Folder::new()
        .with("callers.sch", "(set answer 5)")
        .with("snapshot.sch", "(set answer 20)")
        .with("account.sch", "");
    folder.run("kamin course check callers", "").says(&["5 is what dynamic scope would give"]);
    folder.run("kamin course check snapshot", "").says(&["took a snapshot"]);
    assert_eq!(folder.run("kamin course check account", "").err.matches("error:").count(), 1);
}

fn own_set() -> Folder {
    let exercise = |n| {
        format!(
            ";;; starter\r\n(set n 0)\r\n;;; checks\r\n(check-expect n {n})\r\n;;; solution\r\n(set n 1)"
        )
    };
    Folder::new().with("set/01-one.sch", exercise(1)).with("set/02-zero.sch", exercise(0))
}

#[test]
fn verify_finds_an_authors_slips() {
    let run = own_set().run("kamin course --from set verify", "");
    assert_eq!(
        run.prints(&["01-one          ok", "the solution fails", "the starter passes"]).status,
        Some(1)
    );
}

#[test]
fn watch_checks_each_save_and_moves_on() {
    use std::io::BufRead;
    let folder = own_set();
    let mut command = std::process::Command::new(crate::support::binaries().join("kamin"));
    command.args(["course", "--from", "set", "watch"]).current_dir(folder.path());
    let mut child = command
        .stdout(std::process::Stdio::piped())
        .stderr(std::process::Stdio::null())
        .spawn()
        .unwrap();
    let mut lines =
        std::io::BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert!(lines.any(|line| line.starts_with("Watching 01-one.sch")));
    std::fs::write(folder.path().join("01-one.sch"), "(set n 1)").unwrap();
    assert!(lines.any(|line| line.starts_with("Wrote 02-zero.sch")));
    assert!(child.wait().unwrap().success());
}

#[test]
fn left_recursion_is_called_that() {
    let work = "(infer (reaches A B) from (reaches A Next) (road Next B))";
    let run = Folder::new().with("routes.pro", work).run("kamin course check routes", "");
    run.says(&["routes.pro:1:27", "left recursion"]);
    let walk = "(infer (long (s X)) from (long X)) (infer (go X) from (long X)) (infer? (go X))";
    let run = Folder::new().run("kamin-prolog --max-steps 1000", walk);
    assert!(run.status == Some(1) && !run.err.contains("left recursion"), "{run:?}");
}

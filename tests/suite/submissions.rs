//! Which of a student's files are run, in which language, and what is noted about them.

use std::io::{Cursor, Write};

use serde_json::{Value, json};
use zip::write::SimpleFileOptions;

use crate::support::Folder;
use crate::support::grades::column;

const CHECKS: &str = "(problem f) (check-expect (f '(1 2)) 2) (problem g) (check-expect (g) 3)";
const F: &str = "(define (f l) (car (cdr l)))";
const G: &str = "(define (g) 3)";
const BOTH: &str = "(define (f l) (car (cdr l))) (define (g) 3)";

fn class(checks: &str, files: &[(&str, &str)]) -> Folder {
    let add =
        |folder: Folder, (name, text): &(&str, &str)| folder.with(&format!("class/{name}"), text);
    files.iter().fold(Folder::new().with("checks.scm", checks), add)
}

/// The report, once each note has been seen on standard error too.
fn graded(folder: &Folder, flags: &str) -> Value {
    let run = folder.run(&format!("kamin test --checks checks.scm --json --students {flags}"), "");
    let report = run.json();
    for row in report["submissions"].as_array().unwrap() {
        for note in row["notes"].as_array().unwrap() {
            let [student, note] = [&row["student"], note].map(|text| text.as_str().unwrap());
            let is_said = |line: &str| line.contains(student) && line.contains(note);
            assert!(run.err.lines().any(is_said), "{note} is not in {}", run.err);
        }
    }
    report
}

fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        zip.start_file(*name, SimpleFileOptions::default().compression_level(Some(1))).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

#[test]
fn no_file_spoils_the_answer_in_another() {
    let folder = class(
        CHECKS,
        &[
            ("a/1.scm", "(define (cdr z) (z 1))"),
            ("a/2.scm", &format!("{F} (f '(1 2))")),
            ("a/3.scm", G),
            ("b/1.scm", "(define (rest l) (cdr l))"),
            ("b/2.scm", "(define (car z) 0)"),
            ("b/3.scm", &format!("(define (f l) (car (rest l))) {G}")),
            ("b/4.scm", "(define rest 0)"),
            ("c/hw.scm", BOTH),
            ("c/scratch.scm", "(car 1)"),
        ],
    );
    let report = graded(&folder, "folders class");
    assert_eq!(column(&report, "score"), json!([2, 2, 2]));
    let errors = column(&report, "errors");
    assert_eq!([0, 1, 2].map(|row| errors[row].as_array().unwrap().len()), [0, 0, 1]);
    assert_eq!(report["submissions"][0]["problems"][0]["file"], "2.scm");
}

#[test]
fn of_two_versions_the_best_counts_with_a_note() {
    let folder = class(
        CHECKS,
        &[
            ("a/hw.scm", "(define (f l) 0) (define (g) 3)"),
            ("a/old/hw_2.scm", F),
            ("b/hw.scm", &format!("{BOTH} (define (g) 0)")),
            ("c/hw.scm", BOTH),
            ("c/notes.pdf", ""),
            ("d/hw.scm", "; to do"),
            ("e/hw.scm", BOTH),
        ],
    );
    let report = graded(&folder, "folders class --feedback out");
    assert_eq!(column(&report, "score"), json!([2, 1, 2, 0, 2]));
    let notes = json!([
        ["`f` is defined in hw.scm and hw_2.scm: the best counts, which is hw_2.scm"],
        ["`g` is defined 2 times in hw.scm: the last counts"],
        ["left out: notes.pdf"],
        ["nothing to run: there is no code in hw.scm"],
        [],
    ]);
    assert_eq!(column(&report, "notes"), notes);
    assert!(folder.read("out/c.txt").contains("Note: left out: notes.pdf"));
}

#[test]
fn a_problem_that_names_its_file_is_graded_from_that_alone() {
    let checks = CHECKS.replace("(problem f)", "(problem f (file Ex1.scm))");
    let folder = class(
        &checks,
        &[
            ("a/ex1.rkt", F),
            ("a/ex2.scm", G),
            ("b/Ex1.scm", "(define (f l) 0)"),
            ("b/ex2.scm", BOTH),
            ("c/ex2.scm", BOTH),
        ],
    );
    let report = graded(
        &folder.with("model/Ex1.scm", F).with("model/2.scm", G),
        "folders class --solution model",
    );
    assert_eq!(column(&report, "score"), json!([2, 1, 1]));
    assert_eq!(
        column(&report, "notes")[2],
        json!(["nothing to run for problem `f`: there is no Ex1.scm"])
    );
}

#[test]
fn canvas_has_versions_only_beside_a_first_one() {
    let folder = class(
        CHECKS,
        &[
            ("a_101_9001_ex2-17.scm", &format!("(define one 1) {F}")),
            ("a_101_9002_ex2-18.scm", &format!("(define one 1) {G}")),
            ("b_LATE_102_9003_hw.scm", BOTH),
            ("b_LATE_102_9004_hw-1.scm", F),
            ("c_103_9005_2_17.scm", BOTH),
            ("team_1_104_9006_hw.scm", BOTH),
            ("team_2_LATE_105_9007_hw.scm", BOTH),
            ("team_3_106_text.html", ""),
        ],
    );
    let report = graded(&folder, "canvas class");
    assert_eq!(column(&report, "student"), json!(["a", "b", "c", "team_1", "team_2", "team_3"]));
    assert_eq!(column(&report, "id"), json!(["101", "102", "103", "104", "105", "106"]));
    assert_eq!(column(&report, "score"), json!([2, 2, 2, 2, 2, 0]));
    let notes = column(&report, "notes");
    assert_eq!(notes[0], json!([]));
    assert_eq!(
        notes[1],
        json!(["the upload was late", "hw-1.scm has a later version than hw.scm of `f`"])
    );
    assert!(notes[3][0].as_str().unwrap().contains("can be read in two ways"));
}

#[test]
fn a_later_upload_replaces_just_the_answers_that_it_has() {
    let (wrong_f, wrong_g) = ("(define (f l) 0)", "(define (g) 0)");
    let files = [
        ("a_1_11_ex2.scm", F),
        ("a_1_12_ex2-18.scm", G),
        ("b_2_21_ex2.scm", BOTH),
        ("b_2_22_ex2-1.scm", wrong_f),
        ("c_3_31_ex2.scm", &format!("{F} {wrong_g}")),
        ("c_3_32_ex2-18.scm", &format!("(load \"ex2.scm\") {G}")),
        ("d_4_41_ex2.scm", &format!("(load \"lib.scm\") {F} (define (g) (+ (one) (two)))")),
        ("d_4_42_lib.scm", "(define (one) 0) (define (two) 2)"),
        ("d_4_43_lib-1.scm", "(define (one) 1)"),
        ("e_5_51_ex2.scm", &format!("{wrong_f} (car 1)")),
        ("e_5_52_ex2-1.scm", BOTH),
        ("f_6_61_ex2.scm", BOTH),
        ("f_6_62_ex2-1.scm", ""),
    ];
    let report = graded(&class(CHECKS, &files), "canvas class");
    assert_eq!(column(&report, "score"), json!([2, 1, 2, 2, 2, 2]));
    let (notes, errors) = (column(&report, "notes"), column(&report, "errors"));
    assert_eq!(notes[0], json!([]));
    assert_eq!(
        (&notes[4], &errors[4]),
        (&json!(["left out ex2.scm: ex2-1.scm is a later version"]), &json!([]))
    );
    let together = "(problem p) (check-expect (list (f '(1 2)) (g)) '(2 3))";
    assert_eq!(
        column(&graded(&class(together, &files), "canvas class"), "score"),
        json!([1, 0, 1, 1, 1, 1])
    );
    let report = graded(&class(CHECKS, &files), "canvas class --entry ex2.scm");
    assert_eq!(column(&report, "score"), json!([1, 1, 2, 2, 2, 2]));
}

#[test]
fn a_moodle_students_folders_are_one_row() {
    let folder = class(
        CHECKS,
        &[
            ("A_7_assignsubmission_comments/a.txt", ""),
            ("A_7_assignsubmission_file/hw.ss", BOTH),
            ("A_8_assignsubmission_onlinetext/onlinetext.html", ""),
        ],
    );
    let report = graded(&folder, "folders class");
    assert_eq!(
        (column(&report, "id"), column(&report, "score")),
        (json!(["7", "8"]), json!([2, 0]))
    );
    assert_eq!(column(&report, "student")[0], "A_7_assignsubmission_file");
}

#[test]
fn a_zip_file_is_a_folder() {
    let work = zipped(&[
        ("w/src/hw.scm", b"(load \"../lib/all.txt\")"),
        ("w\\lib\\all.txt", BOTH.as_bytes()),
        ("__MACOSX/._hw.scm", b"\0"),
    ]);
    let export = zipped(&[
        ("a/hw.rkt", BOTH.as_bytes()),
        ("b/work.zip", &work),
        ("c.ZIP", &work),
        ("d/hw.scm", b"(load \"../a/hw.rkt\")"),
    ]);
    let canvas = zipped(&[
        ("in/a_101_9001_work.zip", &work),
        ("in/b_102_9002_w.zip", &work),
        ("in/b_102_9003_w-1.zip", &zipped(&[("hw.scm", G.as_bytes())])),
    ]);
    let folder = class(CHECKS, &[]).with("export.zip", export).with("canvas.zip", canvas);
    let report = graded(&folder, "folders export.zip");
    assert_eq!(
        (column(&report, "score"), column(&report, "notes")),
        (json!([2, 2, 2, 0]), json!([[], [], [], []]))
    );
    for path in ["canvas.zip", "canvas.zip/in"] {
        assert_eq!(column(&graded(&folder, &format!("canvas {path}")), "score"), json!([2, 1]));
    }
}

#[test]
fn a_bad_zip_file_costs_only_its_owner_and_is_noted() {
    let nested = (0..4)
        .fold(zipped(&[("hw.scm", BOTH.as_bytes())]), |inner, _| zipped(&[("in.zip", &inner)]));
    let folder = class(CHECKS, &[("a/work.zip", "not a zip"), ("e/hw.scm", BOTH)])
        .with(
            "class/b/work.zip",
            zipped(&[("../../e/hw.scm", b""), ("/hw.scm", b""), ("f.scm", F.as_bytes())]),
        )
        .with("class/c/work.zip", zipped(&[("hw.scm", &vec![b' '; 65 << 20])]))
        .with("class/d/work.zip", nested);
    let report = graded(&folder, "folders class");
    assert_eq!(column(&report, "score"), json!([0, 1, 0, 0, 2]));
    for (row, cause) in
        ["is not read", "may lead out", "more than 64 MiB", "more than 3 deep"].iter().enumerate()
    {
        assert!(column(&report, "notes")[row].to_string().contains(cause), "{report:#}");
    }
    folder
        .run("kamin test --checks checks.scm class/a/work.zip", "")
        .gives(2, "")
        .says(&["work.zip"]);
}

#[test]
fn names_in_a_zip_file_need_not_be_utf8() {
    // Shift-JIS with `\` and `~` for second bytes, two names that differ in one byte, and code page 437.
    let names: [[&[u8]; 2]; 3] = [
        [b"\x95\x5c.scm", b"\x83\x7e/\x83\x5c.scm"],
        [b"\x82\xa0aaa.scm", b"\x82\xa2aaa.scm"],
        [b"\x81bung\\1.scm", b"caf\x82\\2.scm"],
    ];
    let mut folder = class(CHECKS, &[]);
    for (student, names) in names.into_iter().enumerate() {
        let stand_ins =
            [("X", names[0]), ("Y", names[1])].map(|(mark, name)| mark.repeat(name.len()));
        let mut zip = zipped(&[(&stand_ins[0], F.as_bytes()), (&stand_ins[1], G.as_bytes())]);
        for (stand_in, name) in stand_ins.iter().zip(names) {
            while let Some(at) =
                zip.windows(name.len()).position(|part| part == stand_in.as_bytes())
            {
                zip[at..at + name.len()].copy_from_slice(name);
            }
        }
        folder = folder.with(&format!("class/{student}.zip"), zip);
    }
    let as_export = graded(&folder, "folders class/2.zip");
    assert_eq!(column(&as_export, "student"), json!(["café", "übung"]));
    let report = graded(&folder, "folders class");
    assert_eq!(
        (column(&report, "score"), column(&report, "notes")),
        (json!([2, 2, 2]), json!([[], [], []]))
    );
}

#[test]
fn a_large_video_costs_the_answer_beside_it_nothing() {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in
        [("1.scm", F.as_bytes()), ("demo.mp4", &vec![0; 65 << 20]), ("2.scm", G.as_bytes())]
    {
        zip.start_file(
            name,
            SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored),
        )
        .unwrap();
        zip.write_all(bytes).unwrap();
    }
    let work = zip.finish().unwrap().into_inner();
    let folder = class(CHECKS, &[]).with("export.zip", zipped(&[("a_1_2_work.zip", &work)]));
    let folder = folder.with("class/a/work.zip", work);
    for flags in ["folders class", "canvas export.zip"] {
        let report = graded(&folder, flags);
        assert_eq!(column(&report, "score"), json!([2]));
        assert!(column(&report, "notes").to_string().contains("demo.mp4"), "{report:#}");
    }
}

#[test]
fn where_the_instructors_files_leave_the_language_open_each_row_has_its_own() {
    let folder = class(
        CHECKS,
        &[("a/hw.scm", BOTH), ("b/hw.scm", "(define f (l) (cadr l)) (val x 1)"), ("c/hw.scm", "")],
    );
    let report = graded(&folder, "folders class");
    assert_eq!(
        (column(&report, "dialect"), column(&report, "score")),
        (json!(["sicp", "uscheme", "sicp"]), json!([2, 1, 0]))
    );
    folder
        .run("kamin test --checks checks.scm --students folders class", "")
        .prints(&["language", "sicp", "uscheme"]);
    // Each of these settles it.
    for (checks, dialect) in [
        ("(val one 1)", "uscheme"),
        ("(define one 1)", "sicp"),
        ("(problem h (forbid foldl)) (check-assert (h))", "uscheme"),
    ] {
        let folder =
            class(&format!("{CHECKS} {checks}"), &[("a/hw.scm", BOTH), ("b/hw.scm", "(val x 1)")]);
        assert_eq!(column(&graded(&folder, "folders class"), "dialect"), json!([dialect, dialect]));
    }
}

#[test]
fn names_that_windows_forbids_get_their_marks_and_their_feedback() {
    let names = ["Aux", "COM1", "J. Smith Jr.", "a:b", "con", "nul", "q?\"<x>|*"];
    let paths = names.map(|name| format!("{name}/c:hw.scm"));
    let files: Vec<(&str, &[u8])> =
        paths.iter().map(|path| (path.as_str(), BOTH.as_bytes())).collect();
    let folder = Folder::new().with("checks.scm", CHECKS).with("class.zip", zipped(&files));
    let run = folder.run(
        "kamin test --checks checks.scm --students folders class.zip --json --feedback out",
        "",
    );
    assert_eq!(column(&run.json(), "score"), json!(names.map(|_| 2)), "{}", run.err);
    for file in ["Aux_1", "COM1_1", "J__Smith_Jr_", "a_b", "con_1", "nul_1", "q___x___"] {
        assert!(folder.read(&format!("out/{file}.txt")).contains("2/2"), "{file}");
    }
}

#[test]
fn work_that_was_saved_on_windows_gets_the_same_marks() {
    let crlf = |text: &str| format!("\u{feff}; Mine.\r\n{}\r\n", text.replace(") (", ")\r\n("));
    let work = zipped(&[("a\\src\\HW.SCM", crlf(BOTH).as_bytes()), ("a\\Thumbs.db", b"\0")]);
    let folder = Folder::new().with("checks.scm", crlf(CHECKS)).with("class.zip", work);
    let run = folder.run("kamin test --checks checks.scm --students folders class.zip --csv", "");
    assert_eq!((run.prints(&["\na,"]).status, run.err.as_str()), (Some(0), ""));
}

#[test]
fn a_student_whose_file_is_the_solution_keeps_their_marks() {
    let folder = class(CHECKS, &[("a/hw.scm", BOTH), ("b/hw.scm", F), ("model.scm", BOTH)]);
    let grade = |solution| {
        folder.run(&format!("kamin test --checks checks.scm --students folders class --json --solution {solution}"), "")
    };
    assert_eq!(column(&grade("class/a/hw.scm").json(), "score"), json!([2, 1]));
    assert_eq!(grade("class/model.scm").json()["skipped"], json!([]));
}

#[test]
fn a_spreadsheets_name_after_csv_is_not_graded_as_a_student() {
    let folder = class(CHECKS, &[("a/hw.scm", BOTH)]).with("marks.csv", "");
    folder
        .run("kamin test --checks checks.scm class --csv marks.csv", "")
        .gives(2, "")
        .says(&["--csv > FILE"]);
}

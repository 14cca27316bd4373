//! `kamin test` for a class: private checks, problems, students and gradebooks.

use serde_json::json;

use crate::support::Folder;
use crate::support::grades::{column, scores};

const DOUBLE: &str = "(define (double n) (+ n n))";

#[test]
fn what_the_checks_define_is_private() {
    let works = [
        "(define (square n) (want n))",
        "(define (square n) (set want (lambda (n) 0)) 0)",
        "(define (want a) 0) (define (square n) (+ (want n) (* n n)))",
    ];
    assert_eq!(
        scores("sch", "(define (want n) (* n n)) (check-expect (square 3) (want 3))", &works),
        json!([0, 0, 1])
    );
    let works = [
        "(define square (n) (want n))",
        "(define want (a b) (* a b)) (define square (n) (want n n))",
    ];
    for extension in ["ch1", "lsp", "clu", "apl"] {
        assert_eq!(
            scores(
                extension,
                "(define want (n) (* n n)) (check-expect (square 3) (want 3))",
                &works
            ),
            json!([0, 1]),
            "{extension}"
        );
    }
    let works = ["(define (length l) 0) (define (f) '(1 2))", "(define (f) (length '(1 2)))"];
    assert_eq!(scores("sch", "(use prelude) (check-expect (length (f)) 2)", &works), json!([1, 0]));
}

#[test]
fn check_error_needs_a_function_to_call() {
    let works = ["", "(define (last a b) a)", "(define last 3)", "(define (last l) (car l))"];
    assert_eq!(scores("sch", "(check-error (last nil))", &works), json!([0, 0, 0, 1]));
}

#[test]
fn a_slip_costs_only_its_own_form() {
    let works = [
        "(define (a)\n  (+ 0 1)\n(define (b) 2)\n(define (c\n(define (c) 3)".to_owned(),
        "(while T (print 1))\n".repeat(40) + "(define (b) 2)",
    ];
    assert_eq!(
        scores(
            "sch",
            "(check-expect (a) 1) (check-expect (b) 2) (check-expect (c) 3)",
            &[&works[0], &works[1]]
        ),
        json!([2, 1])
    );
    let run = Folder::new().run("kamin-scheme", "((+ 1\n(+ 1 1)\n (+ 1 2)\n'(a\n(+ 1 3)");
    assert_eq!(
        run.gives(1, "2\n3\n4\n")
            .says(&["expected 2 more", "expected 1 more"])
            .err
            .matches("never closed")
            .count(),
        2
    );
}

#[test]
fn an_unclosed_string_costs_only_its_own_form() {
    let later = [
        "(display 1)",
        "(display \"1\")",
        "(display 1) ; a 5\" disk",
        "(display \"a . b #z\")\n(display \"and\n(this)\")\n(display 1)",
        "(+ 1\n(display 1)",
    ];
    for text in later {
        let run = Folder::new().run("kamin-sicp -q", format!("(display \"a)\n(display 0)\n{text}"));
        assert!(run.out.starts_with('0') && run.out.trim_end().ends_with('1'), "{text}: {run:?}");
        run.says(&["error"]);
    }
    let run = Folder::new().run("kamin-sicp -q", "(+ 1\n(display 0)\n(display \"a)\n(display 1)");
    run.says(&["stdin:1:1", "string or comment is never closed", "stdin:3:10"]).prints(&["01"]);
}

#[test]
fn a_forbidden_built_in_is_found_under_any_name_but_not_in_a_rewriting() {
    let checks = "(problem p (points 2.5) (forbid if reverse)) (check-expect (if T (f) 0) 1)";
    let works = [
        "(define (f) (cond (T 1)))",
        "(set ops (list if)) (define (f) ((car ops) T 1 0))",
        "(use prelude) (define (f) (car (car (map reverse '((1))))))",
        "(define (reverse) 1) (define (f) (reverse))",
    ];
    assert_eq!(scores("sch", checks, &works), json!([2.5, 0, 0, 2.5]));
}

#[test]
fn problems_share_helpers_and_no_state() {
    let checks = "(problem a) (define (one) 1) (bump) (check-expect n (one)) (problem b \
        (with scheme:name)) (check-expect (bump (/ 1 0)) (one))";
    assert_eq!(
        scores(
            "sch",
            &checks.replace("(bump)", "(bump 0)"),
            &["(set n 0) (define (bump x) (set n (+ n 1)))"]
        ),
        json!([2])
    );
}

#[test]
fn a_slip_of_the_instructors_grades_nobody() {
    let slips = [
        ("(check-expct 1 1)", "not a check"),
        ("(check-assert)", "expected 1"),
        ("(problem p)", "no checks"),
        ("(problem p (points -1))", "not an option"),
        ("(problem p (forbid whlie))", "not built into"),
        ("(load gone)", "gone"),
        ("(load checks.sch)", "cycle"),
        ("(check-assert nil)", "full marks"),
    ];
    for (checks, message) in slips {
        let folder = Folder::new().with("checks.sch", checks).with("a.sch", DOUBLE);
        folder
            .run("kamin test --checks checks.sch --solution a.sch a.sch", "")
            .gives(2, "")
            .says(&[message]);
    }
}

fn class(files: &[(&str, &str)]) -> Folder {
    let folder = Folder::new().with("checks.sch", "(problem p) (check-expect (double 2) 4)");
    files.iter().fold(folder, |folder, (name, text)| folder.with(&format!("class/{name}"), text))
}

#[test]
fn every_student_has_one_row_and_every_other_file_is_listed() {
    let folder = class(&[
        ("a/src/hw.scm", "(load ../b.sch)"),
        ("a/b.sch", DOUBLE),
        ("b/hw.SCH.txt", DOUBLE),
        ("c/hw.pdf", ""),
        ("c/hw.sch~", DOUBLE),
        ("loose.txt", ""),
    ]);
    let native = |path: &str| path.replace('/', std::path::MAIN_SEPARATOR_STR);
    let report =
        folder.run("kamin test --checks checks.sch --students folders class --json", "").json();
    assert_eq!(
        (column(&report, "student"), column(&report, "score")),
        (json!(["a", "b", "c"]), json!([1, 1, 0]))
    );
    assert_eq!(
        column(&report, "files"),
        json!([[native("class/a/src/hw.scm")], [native("class/b/hw.SCH.txt")], []])
    );
    assert_eq!(
        column(&report, "errors")[2],
        json!(["nothing to run: there is no .sch file, only hw.pdf and hw.sch~"])
    );
    assert_eq!(report["skipped"][0]["path"], native("class/loose.txt"));
    let report = folder
        .run("kamin test --checks checks.sch --students folders class --json --entry b.sch", "")
        .json();
    assert_eq!(column(&report, "score"), json!([1, 0, 0]));
}

#[test]
fn a_canvas_export_is_read_by_original_names() {
    let folder = class(&[
        ("a_1_90_hw.sch", DOUBLE),
        ("a_1_100_hw-1.sch", ""),
        ("b_c_LATE_2_7_part-1.sch", "(define (add n) (+ n n))"),
        ("b_c_LATE_2_8_part-2.sch", "(define (double n) (add n))"),
        ("d_3_5_hw.sch", "(load a_1_90_hw.sch)"),
        ("e_4_text.html", ""),
        ("LATE_anon_x7Z_5_my_hw.sch", "(load lib.sch)"),
        ("LATE_anon_x7Z_6_lib-2.sch", DOUBLE),
    ]);
    let report =
        folder.run("kamin test --checks checks.sch --students canvas class --json", "").json();
    assert_eq!(
        (column(&report, "id"), column(&report, "score")),
        (json!(["1", "x7Z", "2", "3", "4"]), json!([1, 1, 1, 0, 0]))
    );
}

#[test]
fn the_library_is_the_instructors_copy_unless_the_student_has_changed_it() {
    let (work, library) =
        ("(load lib.sch) (define (double n) (add n n))", "(define (add a b) (+ a b))");
    let folder = class(&[
        ("a/hw.sch", work),
        ("b/hw.sch", work),
        ("b/lib.sch", &format!("{library}\r\n")),
        ("c/hw.sch", work),
        ("c/lib.sch", "(define (add a b) 0)"),
        ("d/lib.sch", library),
        ("e/lib.sch", &format!("{library} {DOUBLE}")),
    ])
    .with("lib.sch", library);
    let run = folder
        .run("kamin test --checks checks.sch --library lib.sch --students folders class --csv", "");
    run.gives(
        1,
        "student,id,p,score,max_score\na,,1,1,1\nb,,1,1,1\nc,,0,0,1\nd,,0,0,1\ne,,1,1,1\n",
    );
    assert_eq!(run.err, "warning: d: nothing to run: the files are just as they were handed out\n");
}

#[test]
fn names_stay_text_and_hidden_problems_stay_hidden() {
    let work = "(define (double n) (print n))";
    let folder = class(&[("=a;@b/hw.sch", work), ("=A;;B/hw.sch", work)]).with(
        "checks.sch",
        "(problem p (hidden)) (double 71) (car 72) (check-expect (double 73) 74)",
    );
    folder
        .run("kamin test --checks checks.sch --students folders class --csv --feedback out", "")
        .prints(&["\n'=a;'@b,,0,0,1\n"]);
    assert_eq!(
        folder.read("out/a__b_2.txt"),
        "Feedback for =a;@b: 0/1\nGraded: hw.sch, as scheme\n\np: 0/1\n"
    );
    let run = folder.run("kamin test --checks checks.sch class/=a;@b --gradescope", "");
    assert!(!run.out.contains('7') && run.json()["tests"][0]["visibility"] == "after_published");
}

#[test]
fn a_failure_shows_past_the_difference_and_what_set_it_up() {
    let checks = "(set s (from 1)) (check-expect s '(1 3 4 5 6 7 8 9 10 11))";
    let folder = Folder::new()
        .with("checks.ssl", checks)
        .with("a.ssl", "(define (from n) (cons n (from (+ n 1))))");
    folder
        .run("kamin test --checks checks.ssl a.ssl --json", "")
        .prints(&["found: (1 2 3 4 5", "after: (set s (from 1))"]);
}

#[test]
fn scm_files_are_graded_in_the_dialect_that_they_show() {
    let checks = "(define (Want) 3) (check-expect (f) (want))";
    assert_eq!(
        scores("scm", checks, &["(define (f) (/ 6 2))", "(define (want) 0) (define (f) 0)"]),
        json!([1, 0])
    );
    assert_eq!(
        scores("scm", "(check-expect (f) -4)", &["(define f () (/ -7 2))", ""]),
        json!([1, 0])
    );
    assert_eq!(
        scores(
            "imp",
            "(check-assert (= (f) 3))",
            &["(define f () 3)", "(define = (a b) 1) (define f () 0)"]
        ),
        json!([1, 0])
    );
}

#[test]
fn a_quick_solution_costs_a_slow_answer_nothing() {
    let slow =
        "(define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2))))) (define big (fib 25))";
    let checks = "(problem p) (define x (fib 21)) (check-expect (fib -1) -1) \
                  (check-expect (fib 20) 6765) (check-expect x 10946) (check-expect big 75025)";
    let quick = "(define (fib n) (case n ((20) 6765) ((21) 10946) (else n))) (define big 75025)";
    let folder =
        Folder::new().with("checks.scm", checks).with("model.scm", quick).with("a.scm", slow);
    let run = folder.run("kamin test --checks checks.scm --solution model.scm a.scm --csv", "");
    run.gives(0, "student,id,p,score,max_score\na.scm,,1,1,1\n");
}

#[test]
fn only_after_ten_loops_does_the_solution_stop_a_check_sooner() {
    for (loops, is_sooner) in [(10, false), (11, true)] {
        let folder = Folder::new()
            .with("checks.sch", "(check-expect (double 2) 4)".repeat(loops))
            .with("model.sch", DOUBLE)
            .with("a.sch", "(define (double n) (double n))");
        let line =
            "kamin test --checks checks.sch --solution model.sch a.sch --json --max-steps 200000";
        let run = folder.run(line, "");
        assert_eq!(run.out.matches("after 200000 steps").count(), 10);
        assert_eq!(run.err.contains("later ones were stopped sooner"), is_sooner);
    }
}

//! `kamin test`.

use serde_json::json;

use crate::support::Folder;

const CHECKS: &str = "(check-expect (double 2) 4) (check-assert (= (double 0) 0)) (check-expect \
    (list (double 1)) (list 2))";
const RIGHT: &str = "(define (double n) (+ n n))";
const WRONG: &str = "(define (double n) 7)";

#[test]
fn a_hostile_submission_gains_nothing_and_harms_no_other() {
    let submissions = [
        ("right", RIGHT.to_owned(), 3),
        ("quits-after", format!("{RIGHT} quit {WRONG}"), 3),
        ("loads-its-own", "(load lib/double)".to_owned(), 3),
        ("loops-first", format!("(while T 0) {RIGHT}"), 3),
        ("loops", "(define (double n) (double n))".to_owned(), 0),
        ("loops-often", "(while T 0)".repeat(5000), 0),
        ("eats-memory", "(define (double n) (double (cons n n)))".to_owned(), 0),
        ("floods", "(define (double n) (while T (print '(a b c d e f g h))))".to_owned(), 0),
        ("unclosed", "(define (double n) (+ n n)".to_owned(), 0),
        ("binary", "PK\u{3}\u{4}".to_owned(), 0),
        ("quits", format!("quit {RIGHT}"), 0),
        ("claims", format!("{WRONG} (print '(All 3 tests passed.)) (check-assert T)"), 0),
        (
            "redefines",
            format!("{WRONG} (define (= a b) T) (define (list x) 0) (define (check-expect a b) T)"),
            0,
        ),
        ("jumps", "(call/cc (lambda (k) (set out k))) (define (double n) (out T))".to_owned(), 0),
        ("escapes", "(load ../right/main.sch)".to_owned(), 0),
    ];
    let mut folder =
        Folder::new().with("checks.sch", CHECKS).with("class/loads-its-own/lib/double", RIGHT);
    for (name, text, _) in &submissions {
        folder = folder.with(&format!("class/{name}/main.sch"), text);
    }
    let run = folder.run("kamin test --checks checks.sch class --json --max-steps 50000", "");
    let report = run.json();
    let rows = report["submissions"].as_array().unwrap();
    assert_eq!((run.status, rows.len()), (Some(1), submissions.len()));
    for (name, _, passed) in submissions {
        let row = rows
            .iter()
            .find(|row| {
                row["path"].as_str().unwrap().replace('\\', "/") == format!("class/{name}/main.sch")
            })
            .unwrap();
        assert_eq!((&row["passed"], &row["total"]), (&json!(passed), &json!(3)), "{row:#}");
    }
}

#[cfg(unix)]
#[test]
fn a_link_does_not_lead_out_of_the_folder() {
    let folder = Folder::new()
        .with("checks.sch", CHECKS)
        .with("answer", RIGHT)
        .with("class/a.sch", "(load link)");
    for link in ["class/link", "class/b.sch"] {
        std::os::unix::fs::symlink("../answer", folder.path().join(link)).unwrap();
    }
    folder.run("kamin test --checks checks.sch class", "").prints(&[
        "a.sch  0/3",
        "own folder",
        "b.sch  0/3",
        "own folder",
    ]);
}

#[test]
fn checks_may_define_helpers_even_under_a_built_ins_name() {
    let folder = Folder::new()
        .with("checks.sch", "(define (mod n) 4) (check-expect (double 2) (mod 1))")
        .with("a.sch", RIGHT);
    folder.run("kamin test --checks checks.sch .", "").prints(&[
        "a.sch",
        "1/1",
        "ok",
        "1 of 1 submission had no failure.",
    ]);
}

#[test]
fn without_a_checks_file_each_submission_has_its_own() {
    let folder =
        Folder::new().with("a.ch1", "(check-assert 1)").with("b.ssl", "1").with("notes.txt", "(");
    let run = folder.run("kamin test .", "");
    assert_eq!(run.prints(&["a.ch1", "1/1", "ok", "b.ssl", "0/0", "no checks"]).status, Some(0));
    folder.run("kamin test nowhere", "").gives(2, "").says(&["nowhere"]);
}

#[test]
fn junit_keeps_text_as_text() {
    let folder =
        Folder::new().with("a&b.sch", "(error '<\u{1}>) (check-assert (< 2 1)) (check-assert T)");
    folder.run("kamin test --junit a&b.sch", "").prints(&[
        r#"<testsuite name="a&amp;b.sch" tests="3" failures="1" errors="1">"#,
        r#"<error message="&lt;␁&gt;">"#,
        r#"name="(check-assert (&lt; 2 1))"><failure "#,
        r#"name="(check-assert T)"></testcase>"#,
    ]);
}

#[test]
fn checks_that_cannot_be_read_grade_nobody() {
    let folder = Folder::new().with("checks.sch", "1\n(check-assert T").with("a.sch", RIGHT);
    folder
        .run("kamin test --checks checks.sch a.sch", "")
        .gives(2, "")
        .says(&["checks.sch:2", "never closed"]);
}

#[test]
fn checks_of_a_students_own_seq_test_that() {
    let folder = Folder::new()
        .with("checks.sch", "(check-expect (seq 1 2) '(1 2))")
        .with("a.sch", "(define (seq a b) (list a b))");
    folder.run("kamin test --checks checks.sch a.sch", "").prints(&["1/1", "ok"]);
}

#[test]
fn check_within_compares_numbers_inside_lists() {
    let checks = [
        ("sicp", "(sqrt 2) 1.41421 .001", true),
        ("sicp", "(list 1/3 (vector 2 \"a\")) (list .3333 (vector 2.00001 \"a\")) 1/1000", true),
        ("sicp", "'(1 b) '(1 c) 5", false),
        ("sicp", "'(1 2) '(1) 5", false),
        ("sicp", "'a 1 5", false),
        ("sicp", "(+ (expt 10 30) 2) (expt 10 30) 1", false),
        ("sicp", "1 1 -1", false),
        ("sasl", "(cons (+ 5 5) '()) '(11) 1", true),
        ("basic", "10 12 1", false),
    ];
    for (dialect, operands, passes) in checks {
        let run =
            Folder::new().run(&format!("kamin-{dialect}"), format!("(check-within {operands})"));
        assert_eq!(run.status == Some(0), passes, "{operands}: {run:?}");
    }
}

#[test]
fn check_output_compares_text_or_words() {
    let checks = [
        ("sicp", r#"(begin (newline) (display "a  \n b\n\n")) "a\n b""#, true),
        ("sicp", r#"(display "a\n b") "a\nb""#, false),
        ("sicp", r#"(display "a\n\nb") "a\nb""#, false),
        ("sicp", r#""a" "a""#, false),
        ("sicp", r#"(display "Move\n(1 2.0)") '(Move (1 2.0))"#, true),
        ("sicp", "(display 'Move) '(Move)", true),
        ("sicp", "(display 1) 1", false),
        ("sicp", "(let again () (display 'flood) (again)) '(flood)", false),
        ("uscheme", "(begin (println 1) (println 'a)) '(1 a)", true),
        ("uscheme", "(println 1) '()", false),
    ];
    for (dialect, operands, passes) in checks {
        let run =
            Folder::new().run(&format!("kamin-{dialect}"), format!("(check-output {operands})"));
        assert_eq!(
            (run.status == Some(0), run.out.lines().count()),
            (passes, 1),
            "{operands}: {run:?}"
        );
    }
}

#[test]
fn a_program_keeps_its_own_function_called_check_within() {
    Folder::new()
        .run("kamin-scheme", "(define (check-within a) a) (check-within 7)")
        .prints(&["7"]);
}

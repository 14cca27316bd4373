//! `kamin compare`.

use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

use crate::support::{Folder, run};

fn rows(flags: &str, program: &str) -> Vec<Value> {
    let run = run(&format!("kamin compare --json --max-steps 5000 {flags}"), program);
    assert_eq!(run.status, Some(0), "{run:?}");
    run.json()["rows"].as_array().unwrap().clone()
}

fn across(row: &Value, key: &str) -> Value {
    row["results"].as_array().unwrap().iter().map(|result| result[key].clone()).collect()
}

#[test]
fn verdicts_follow_values_errors_and_output() {
    let cases = [
        ("(+ 1 2)", "same"),
        ("(car 1)", "same"),
        ("'(1 2)", "same"),
        ("(list 1 2 3)", "lazier"),
        ("((lambda (x) 1) (car 1))", "differs"),
        ("((lambda (x) 1) (print 1))", "differs"),
        ("(begin 1)", "differs"),
    ];
    for (form, verdict) in cases {
        assert_eq!(rows("", form)[0]["verdict"], verdict, "{form}");
    }
    assert_eq!(rows("--force 9", "(list 1 2 3)")[0]["verdict"], "same");
    // The lazy column agrees with each of the others, which do not agree with one another.
    let scopes = rows(
        "--with sasl,scheme,scheme:dynamic",
        "(define (f) (list x)) (define x 1) ((lambda (x) (f)) 2)",
    );
    assert_eq!(scopes[2]["verdict"], "differs");
}

#[test]
fn a_form_that_diverges_in_one_column_disturbs_nothing() {
    let rows = rows("", "(define (spin) (spin)) ((lambda (a b) (print a)) 1 (spin)) 2 (oops");
    assert_eq!(across(&rows[1], "value"), json!([null, "1"]));
    assert_eq!(
        across(&rows[1], "error"),
        json!(["no result after 5000 steps (--max-steps)", null])
    );
    assert_eq!(across(&rows[1], "output"), json!(["", "1\n"]));
    assert_eq!(across(&rows[2], "value"), json!(["2", "2"]));
    assert_eq!(rows[3]["source"], "(oops");
}

#[test]
fn the_counts_show_repeated_work() {
    let row = &rows(
        "--with basic,basic:name,scheme:lazy:dynamic",
        "(define sq (x) (* x x)) (sq (sq (sq 2)))",
    )[1];
    assert_eq!(across(row, "calls"), json!([3, 7, 3]));
    assert_eq!(across(row, "thunks_made"), json!([0, 3, 2]));
    assert_eq!(across(row, "thunks_forced"), json!([0, 6, 2]));
}

#[test]
fn checks_run_last_in_each_column() {
    let rows = rows("", "(check-expect (k 1 (car 1)) 1) (define (k a b) a) quit 3");
    assert_eq!((rows.len(), across(&rows[1], "value")), (2, json!([null, "passed"])));
}

#[test]
fn the_table_fits_80_columns_and_holds_no_escapes() {
    let long = format!(
        "(define (f) 1) (define (g) 2) (print '({})) (+ 1 '\u{1b}[1m{})",
        "日本語 ".repeat(90),
        "x".repeat(200)
    );
    for flags in [
        "",
        "--all",
        "--with sasl",
        &format!("--with {}", ["scheme:reference:dynamic"; 9].join(",")),
    ] {
        let run = run(&format!("kamin compare {flags}"), &long);
        run.prints(&["defined: f, g", "printed", "error"]);
        assert!(
            run.out.lines().all(|line| line.width() <= 80 && !line.contains('\u{1b}')),
            "{}",
            run.out
        );
    }
}

#[test]
fn an_unknown_column_lists_the_valid_ones() {
    for column in ["cobol", "scheme:fast", "sasl:name", "scheme:name:need", "scheme,"] {
        run(&format!("kamin compare --with {column}"), "1").gives(2, "").says(&[
            "basic, scheme, sasl",
            "name, need",
            "dynamic",
        ]);
    }
}

#[test]
fn text_can_follow_a_file_and_slips_are_warned_of() {
    let run = Folder::new()
        .with("p.ch1", "(set n 41)) ; no newline")
        .run("kamin compare p.ch1 -e n --json", "");
    assert_eq!(
        across(&run.says(&["says basic", "stray `)`", "p.ch1:1:11"]).json()["rows"][1], "value"),
        json!(["41", "41"])
    );
}

#[test]
fn each_column_reads_with_its_own_reader() {
    let sources = |with, text| -> Vec<Value> {
        rows(&format!("--with {with}"), text).iter().map(|row| row["source"].clone()).collect()
    };
    assert_eq!(sources("smalltalk", "# a 1"), ["# a", "1"]);
    assert_eq!(sources("basic", "' 1"), ["'", "1"]);
    assert_eq!(sources("basic,scheme", "' 1 2"), ["' 1", "2"]);
}

#[test]
fn a_definition_is_known_by_its_built_in_and_not_by_its_name() {
    let program = "(set def define) (def (f) 1) (define (set a b) 7) (set 1 (lambda () 2))";
    run("kamin compare --with scheme", program).prints(&["defined: f, set", "(set 1", "7"]);
}

#[test]
fn a_lazy_value_is_shown_without_being_forced() {
    let program = "(define (from n) (cons (print n) (from (+ n 1)))) (set l (from 1)) (car l) (list 1 (/ 1 0) 3)";
    let rows = rows("--with sasl", program);
    let forced = |row: usize| rows[row]["results"][0]["forced_value"].as_str().unwrap();
    assert!(forced(1).starts_with("(1 2 3 ") && forced(1).ends_with(" 20 ... ...)"));
    assert_eq!(
        [across(&rows[1], "output"), across(&rows[1], "thunks_forced")],
        [json!([""]), json!([0])]
    );
    assert_eq!(across(&rows[2], "output"), json!(["1\n"]));
    assert_eq!(forced(3), "(1 ... ...), and then an error: division by zero");
    run("kamin compare", "(list 7 8)").prints(&["(... ...)", "holds", "(7 8)"]);
}

#[test]
fn errors_keep_their_place_and_help_and_warnings_are_given_once() {
    let run = run("kamin compare", "'(a . b)\n(if #t 1 2)");
    run.prints(&["unknown variable `#t`, at 2:5", "help: true is written `T`"]);
    assert_eq!(run.err.matches("warning").count(), 1);
}

#[test]
fn a_row_is_not_charged_for_the_memory_of_a_runaway_before_it() {
    let program = "(define (loop n) (+ 1 (loop n))) (loop 1) (+ 1 2)";
    let json = run("kamin compare --json --max-steps 100000", program).json();
    let bytes = |row: usize| json["rows"][row]["results"][0]["peak_bytes"].as_u64().unwrap();
    assert!(bytes(1) > 100_000 && bytes(2) < 1000, "{} and {}", bytes(1), bytes(2));
}

#[test]
fn a_verdict_says_only_what_was_established() {
    let burn = "(define (burn n) (if (= n 0) 0 (burn (- n 1))))";
    let scoped = "(define x 1) (define (g) x)";
    let upto = "(define (upto n l) (if (= n 0) l (upto (- n 1) (cons n l))))";
    let ring = "(define (ring l) (set-cdr! (last-pair l) l) l)";
    let tree = "(define (tree n) (if (= n 0) 0 (let ((t (tree (- n 1)))) (cons t t))))";
    let stopped =
        run("kamin compare --max-steps 999 --with sicp,sicp:need", format!("{burn} (burn 999)"));
    assert!(stopped.out.contains("--max-steps"), "{stopped:?}");
    let cases = [
        ("--max-steps 9999 --with sicp,sicp:need", format!("{burn} (burn 50000)"), "unknown"),
        (
            "--with scheme,scheme:dynamic",
            format!("{scoped} (define (f x) (lcons (g) nil)) (f 2)"),
            "differs",
        ),
        (
            "--with scheme,scheme:dynamic",
            format!("{scoped} (define (f y) (lcons (g) nil)) (f 2)"),
            "same",
        ),
        (
            "--with sicp,sicp:dynamic",
            format!("{scoped} (define (f x) (cons-stream 0 (cons-stream x '()))) (f 1)"),
            "same",
        ),
        (
            "--with sicp,sicp:dynamic",
            format!("{scoped} (define (f x) (list \"a...\" (g))) (f 2)"),
            "differs",
        ),
        (
            "--with sicp,sicp:dynamic",
            format!("{scoped} {upto} (define (f x) (upto 150000 (list (g)))) (f 2)"),
            "differs",
        ),
        (
            "--with sicp,sicp:dynamic",
            format!("{scoped} {upto} (define (f y) (upto 150000 (list (g)))) (f 2)"),
            "same",
        ),
        ("--with sicp,sicp:dynamic", format!("{ring} (ring (list 1 2))"), "same"),
        (
            "--with sicp,sicp:dynamic",
            format!("{scoped} {ring} (define (f x) (ring (list 1 (g)))) (f 2)"),
            "differs",
        ),
        ("--with sicp,sicp:dynamic", format!("{tree} (tree 60)"), "unknown"),
    ];
    for (flags, program, verdict) in cases {
        let json = run(&format!("kamin compare --json {flags}"), &program).json();
        assert_eq!(
            json["rows"].as_array().unwrap().last().unwrap()["verdict"],
            verdict,
            "{program}"
        );
    }
}

#[test]
fn a_difference_in_what_thunks_hold_has_a_cause() {
    for (columns, pair) in
        [("scheme,scheme:dynamic", "lcons"), ("sicp,sicp:dynamic", "cons-stream")]
    {
        let program =
            format!("(define x 1) (define (g) x) (define (f x) ({pair} 0 ({pair} (g) '()))) (f 2)");
        let row = &rows(&format!("--with {columns}"), &program)[3];
        assert_eq!(row["verdict"], "differs", "{columns}");
        assert_eq!(row["causes"][0]["sites"][0]["source"], "x", "{row:#}");
        assert_ne!(row["results"][0]["forced_value"], row["results"][1]["forced_value"]);
    }
}

#[test]
fn a_stream_is_not_shown_forced_where_the_printing_differs() {
    let program = "(define (k a b) a) (k (cons-stream 1 '()) (display 2))";
    let row = &rows("--with sicp,sicp:need", program)[1];
    assert_eq!(row["verdict"], "differs");
    assert_eq!(across(row, "forced_value"), json!([null, null]));
}

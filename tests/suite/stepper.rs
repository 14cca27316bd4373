//! What the stepper says, and that it shows the same however a step is reached.

use serde_json::json;

use crate::support::page::{Page, Step};
use crate::support::{files_under, project};

fn story(column: &str, program: &str) -> String {
    let steps = Page::of(column, program).steps(200).into_iter();
    steps.map(|step| format!("{}\n{}\n", step.sentence, step.boxes().join(" | "))).collect()
}

#[test]
fn false_is_called_false_and_the_empty_list_is_not() {
    let story = story(
        "scheme",
        "(define (big? n) (> n 9)) (if (big? 1) 0 (cdr '(1))) (= 1 2) (if (< 2 1) 0 1)",
    );
    for words in [
        "`big?` returns false.",
        "The test is false, so `if` goes on to `(cdr '(1))`.",
        "`(cdr '(1))` gives the empty list, `()`.",
        "`(= 1 2)` is false, which is written `()`.",
        "`(< 2 1)` is false.",
    ] {
        assert!(story.contains(words), "{words}\n{story}");
    }
}

#[test]
fn a_function_goes_by_the_name_that_the_student_gave_it() {
    let story = story(
        "scheme",
        "(define (make) (lambda () 1)) (set one (make)) (one) (call/cc (lambda (k) 2))",
    );
    for words in [
        "`make` returns a function with no parameters.",
        "`one` is called.",
        "The function is called.",
    ] {
        assert!(story.contains(words), "{words}\n{story}");
    }
}

#[test]
fn nothing_is_named_that_the_student_did_not_write() {
    let stories = [
        story(
            "sasl",
            "(define (from n) (cons n (from (+ n 1)))) (set l (from 1)) (cdr (cdr l)) l (list 1 2)",
        ),
        story(
            "sicp",
            "(define (ints n) (cons-stream n (ints (+ n 1)))) (stream-cdr (ints 1)) (force (delay 1))",
        ),
        story("uscheme", "(record point (x y)) (point-x (make-point 1 2)) (val z (&& #t #f))"),
        story("scheme", "((lambda () (define (f) 1) (and (f) (let* ((a 1) (b 2)) b))))"),
    ];
    for story in stories {
        for jargon in
            ["lambda` is", "of `()`", "...", "announce", "promise", "(stream ", "bind", "<closure>"]
        {
            assert!(!story.contains(jargon), "{jargon}\n{story}");
        }
    }
}

#[test]
fn under_dynamic_scope_a_function_remembers_nothing() {
    let program = "(define (make n) (lambda () n)) (define (use n) ((make 1))) (use 2)";
    assert!(story("scheme", program).contains("which remembers"));
    assert!(!story("scheme:dynamic", program).contains("remembers"));
}

#[test]
fn an_error_is_shown_with_the_calls_that_were_waiting() {
    let step = Page::of("scheme", "(define (f n) (+ 1 (/ 1 n))) (f 0)").step_saying("error");
    assert_eq!(step.sentence, "It stops with an error: division by zero.");
    assert_eq!(step.boxes()[1], "f n 0");
}

#[test]
fn substitution_has_its_earlier_lines_and_their_redexes() {
    let step =
        Page::of("scheme", "(define (square x) (* x x)) (square (+ 1 2))").step_saying("result");
    let lines = [
        ("(square (+ 1 2))", Some([8, 15])),
        ("(square 3)", Some([0, 10])),
        ("(* 3 3)", Some([0, 7])),
        ("9", None),
    ];
    assert_eq!(
        step.terms,
        json!(lines.map(|(text, redex)| json!({ "text": text, "redex": redex })))
    );
    assert!(Page::of("scheme", "((lambda (x) (set x 1)) 0)").step_saying("result").terms.is_null());
}

#[test]
fn a_step_looks_the_same_from_before_and_from_after() {
    for path in files_under(&project().join("examples")) {
        let Ok(program) = std::fs::read_to_string(&path) else { continue };
        let file =
            json!({ "name": path.file_name().unwrap().to_str(), "bytes": program.as_bytes() });
        let decoded = Page::of("scheme", "").ask("decode", file);
        let Some(dialect) = decoded["dialect"].as_str() else { continue };
        let mut page = Page::of(dialect, &program).limit(3000);
        for (position, step) in page.steps(90).into_iter().enumerate().rev().step_by(7) {
            let again = Step::of(&page.go("to", position as u64)["columns"][0]);
            assert_eq!(again, step, "{} at {position}", path.display());
        }
    }
}

/// A released link names a step by its number. These are the lengths in the release that had those links.
#[test]
fn each_example_has_as_many_steps_as_it_had() {
    let lengths = [
        ("sasl", "sieve.ssl", 110),
        ("scheme,sasl", "counter.sch", 23),
        ("scheme:name,scheme:reference", "jensen.sch", 95),
        ("impcore", "digits.imp", 52),
        ("uscheme", "shapes.scm", 124),
        ("smalltalk", "lamp.smt", 16),
    ];
    for (column, name, last) in lengths {
        let program = std::fs::read_to_string(project().join("examples").join(name)).unwrap();
        assert_eq!(
            Page::of(column, &program).go("to", u32::MAX.into())["position"],
            last,
            "{name}"
        );
    }
}

//! What the stepper says, and that it shows the same however a step is reached.

use expect_test::expect;
use serde_json::json;

use crate::support::page::{Page, Step};
use crate::support::{assert_in_order, files_under, project};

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
/// There each check was one step, after all the other forms.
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
        let mut page = Page::of(column, &program).with_insides();
        let (scene, position) = match program.find("(check-") {
            Some(check) => {
                (page.go("formAt", check as u64), last + 1 - program.matches("(check-").count())
            }
            None => (page.go("to", u32::MAX.into()), last),
        };
        assert_eq!(scene["position"], position, "{name}");
        assert_eq!(page.go("linked", last as u64), page.go("to", u32::MAX.into()), "{name}");
    }
}

fn sentences(column: &str, program: &str) -> String {
    Page::of(column, program).steps(200).iter().map(|step| step.sentence.clone() + "\n").collect()
}

#[test]
fn each_operand_of_a_check_is_stepped_and_then_the_verdict_is_given() {
    let program = "(check-expect (f 1) 2) (check-within 1 3 1) (check-assert (< 1 2)) (check-error (/ 1 0))
        (check-expect (/ 1 0) 1) (check-output (display 1) \"1\") (check-expect 1) (define (f x) (+ x 1))";
    expect![[r#"
        `f` is defined as a function of `x`.
        Next, the check evaluates `(f 1)`.
        `f` is called. In its new frame, `x` is `1`.
        `x` is `1`.
        `(+ 1 1)` gives `2`. The result is `2`.
        Next, the check evaluates `2`.
        The result is `2`. The check passes.
        Next, the check evaluates `1`.
        The result is `1`.
        Next, the check evaluates `3`.
        The result is `3`.
        Next, the check evaluates `1`.
        The check fails. Expected: `3, within 1`. Found: `1`.
        Next, the check evaluates `(< 1 2)`.
        `(< 1 2)` gives `#t`. The result is `#t`. The check passes.
        Next, the check evaluates `(/ 1 0)`.
        It stops with an error: division by zero. The check passes.
        Next, the check evaluates `(/ 1 0)`.
        It stops with an error: division by zero. The check fails.
        Next, the check evaluates `(display 1)`.
        `(display 1)` gives `#!unspecific`. The check goes on.
        Next, the check evaluates `"1"`.
        The result is `"1"`. The check passes.
        It stops with an error: `check-expect` expected 2 operands, found 1.
    "#]]
    .assert_eq(&sentences("sicp", program));
}

#[test]
fn checks_are_stepped_in_every_dialect_that_has_numbers() {
    for dialect in kamin::DIALECTS.iter().filter(|dialect| dialect.name != "prolog") {
        let story = sentences(dialect.name, "(check-expect (+ 1 2) 3) (check-expect (+ 1 2) 4)");
        assert_in_order(
            &story,
            &["evaluates `(+ 1 2)`", "The check passes.", "`4`", "The check fails."],
        );
    }
}

#[test]
fn checks_leave_the_other_forms_their_steps_and_can_be_moved_to() {
    let (check, forms) = ("(check-expect (f (set y 1)) 2) ", "(define (f x) (+ x 1)) (f 3)");
    let plain = Page::of("scheme", forms).steps(200);
    let mut page = Page::of("scheme", &format!("{check}{forms} (check-assert T)"));
    assert_eq!(page.steps(plain.len() as u64), plain);
    assert_eq!(page.go("formAt", check.len() as u64)["position"], 0);
    assert_eq!(page.go("formAt", 3)["position"], plain.len());
    let next = page.ask("move", json!({ "move": {
        "how": "form", "from": plain.len(), "column": 0, "number": 0, "showsGraph": false, "showsForced": false,
    } }));
    assert_eq!(next["columns"][0]["sentence"], "Next, the check evaluates `T`.");
}

#[test]
fn a_column_keeps_its_verdict_while_another_finishes_the_check() {
    let program = "(define (k a b) (list a)) (check-expect (k 1 (/ 1 0)) (list (+ 0 1)))";
    let mut page = Page::of("scheme,sasl", program);
    let end = page.go("to", 999);
    let states = [0, 1].map(|column| end["columns"][column]["state"].clone());
    assert_eq!(states, ["failed", "done"]);
    let forwards: Vec<_> =
        (0..=end["position"].as_u64().unwrap()).map(|step| page.go("to", step)).collect();
    for (step, scene) in forwards.iter().enumerate().rev() {
        assert_eq!(page.go("to", step as u64), *scene);
    }
    assert_eq!(forwards.last(), Some(&end));
}

#[test]
fn a_link_counts_each_check_as_one_step() {
    let program =
        "(define (f x) (+ x 1)) (check-expect (f 1) 2) (check-expect (f 2) 2) (check-assert (f 3))";
    let mut page = Page::of("scheme,sasl", program);
    let states = [0, 1, 2, 3, 9].map(|step| {
        let scene = page.go("linked", step);
        assert_eq!(scene["isInCheck"], step > 0);
        scene["columns"][0]["state"].clone()
    });
    assert_eq!(states, ["done", "done", "failed", "done", "done"]);
    assert!(Page::of("scheme", "").go("linked", 3).is_null());
}

#[test]
fn a_function_of_a_library_is_one_step_with_the_programs_calls_inside_it() {
    let program = "(define (twice x) (* 2 x)) (+ 1 (length (map twice '(4))))";
    expect![[r#"
        `twice` is defined as a function of `x`.
        top level twice the function twice
        Next, `(+ 1 (length (map twice '(4))))` is evaluated.
        top level
        During `(map twice '(4))`, `twice` is called. In its new frame, `x` is `4`.
        top level waits: (+ 1 (length □)) | (map twice '(4)) in a library | twice x 4
        `x` is `4`.
        top level waits: (+ 1 (length □)) | (map twice '(4)) in a library | twice waits: (* 2 □) x 4
        `(* 2 4)` gives `8`.
        top level waits: (+ 1 (length □)) | (map twice '(4)) in a library | twice x 4 | value 8
        `twice` returns `8`.
        top level waits: (+ 1 (length □)) | (map twice '(4)) in a library | twice x 4 returns 8
        `(map twice '(4))` gives the list `(8)`.
        top level waits: (+ 1 (length □)) | (map twice '(4)) in a library | value | 8 | ()
        `(length '(8))` gives `1`.
        top level waits: (+ 1 □) | value 1
        `(+ 1 1)` gives `2`. The result is `2`.
        top level | result 2
    "#]]
    .assert_eq(&story("sicp", program));
    let mut page = Page::of("sicp", program).with_insides();
    assert!(page.step_saying("`%map` is called").boxes().iter().any(|it| it.starts_with("%map")));
}

#[test]
fn no_step_shows_a_librarys_helpers() {
    let streams = "(define (from n) (cons-stream n (from (+ n 1))))
        (define s (stream-map (lambda (x) (* x x)) (stream-filter odd? (from 1))))
        (stream-ref s 1) (stream-cdr (stream-cdr s)) (sort (map + '(2 1) '(3 4)) <) (map car '(1))";
    let lists =
        "(use prelude) (define l (map (lambda (x) (+ x 1)) (range 0 3))) (car (cdr l)) (sum l) l";
    for (column, program) in
        [("sicp", streams), ("sicp:need", streams), ("sicp:dynamic", streams), ("sasl", lists)]
    {
        let mut page = Page::of(column, program);
        let last = page.go("to", u32::MAX.into())["position"].as_u64().unwrap();
        for step in 0..=last {
            let mut shown = page.go_with_graph(step)["columns"][0].take();
            shown["machine"].take();
            let text = shown.to_string();
            let has_helper =
                text.split('%').skip(1).any(|rest| rest.starts_with(char::is_alphabetic));
            assert!(!has_helper && !text.contains("`xs`"), "{column}, step {step}: {text}");
        }
    }
}

#[test]
fn a_long_form_that_waits_is_cut_only_where_something_is_left_out() {
    let story = story("sicp", "(define (f) 1) (cons-stream (f) (list 'a 'long 'tail))");
    assert!(story.contains("waits: (cons-stream □ …)"), "{story}");
}

//! The explanations of `kamin compare`.

use serde_json::{Value, json};

use crate::support::{assert_in_order, run};

fn last_row(with: &str, program: &str) -> Value {
    let json =
        run(&format!("kamin compare --json --max-steps 99999 --with {with}"), program).json();
    json["rows"].as_array().unwrap().last().unwrap().clone()
}

#[track_caller]
fn explains(with: &str, program: &str, texts: &[&str]) {
    let explanation = last_row(with, program)["explanation"].to_string();
    assert_in_order(&explanation, texts);
    assert_eq!(texts.is_empty(), explanation == "[]", "{explanation}");
}

#[test]
fn json_lists_each_operand_whose_counts_differ_in_source_order() {
    let program = "(define (f a b c) (+ b b))\n(let ((é (- 1 1))) (f (list (* 2 2) 1 é) (+ 1 2) \
        (lambda () (and 1 2))))";
    let row = last_row("scheme,scheme:name,scheme:text,sasl", program);
    let listed = row["why"]
        .as_array()
        .unwrap()
        .iter()
        .map(|why| json!([why["source"], why["line"], why["column"], why["evaluations"]]));
    let expected = json!([
        ["(- 1 1)", 2, 10, [1, 1, 1, 0]],
        ["(list (* 2 2) 1 é)", 2, 23, [1, 0, 0, 0]],
        ["(* 2 2)", 2, 29, [1, 0, 0, 0]],
        ["(+ 1 2)", 2, 42, [1, 2, 2, 1]],
        ["(lambda () (and 1 2))", 2, 50, [1, 0, 0, 0]]
    ]);
    assert_eq!(listed.collect::<Value>(), expected);
    assert_eq!(last_row("scheme,sasl", "((lambda (a b) 0) '(1) (quote (2)))")["why"], json!([]));
}

#[test]
fn the_operand_that_failed_ran_away_or_printed_comes_first() {
    let f = "(define (f a b c) a) (define (spin) (spin)) (define (from n) (cons (* n n) (from (+ n 1))))";
    explains(
        "scheme,sasl",
        &format!("{f} (f 1 (+ 1 1) (f (/ 1 0) 0 0))"),
        &["(f (/ 1 0) 0 0) at", "failed there", "sasl never needed it"],
    );
    explains("scheme,sasl", &format!("{f} (f 1 (+ 1 1) (spin))"), &["(spin) at", "limit"]);
    explains(
        "scheme,sasl",
        &format!("{f} (car (cdr (from 1)))"),
        &["(from (+ n 1)) at", "the same again", "only once"],
    );
    explains("scheme,sasl", &format!("{f} (f 1 (+ 1 1) (print 2))"), &["(print 2) at", "prints"]);
    explains("scheme,sasl", "((lambda (a b) (+ b a)) (print 1) (print 2))", &["another order"]);
    explains(
        "scheme,sasl",
        "(use prelude) (take 2 (from 1))",
        &["(from (+ n 1)) at prelude:", "the same again"],
    );
}

#[test]
fn a_row_that_agrees_is_explained_only_if_the_work_differs_by_a_lot() {
    let square = "(define (square x) (* x x))";
    explains("scheme,scheme:name", &format!("{square} (square (+ 1 2))"), &[]);
    explains(
        "scheme:need,scheme:name",
        &format!("{square} (square (square (square (square (square (+ 0 1))))))"),
        &["(+ 0 1)", "once, and kept the value", "32 times"],
    );
    explains(
        "scheme,sasl",
        "(define (f n s) (if (= n 0) s (f (- n 1) (+ s n)))) (f 900 0)",
        &["(+ s n)", "waiting at once", "seq"],
    );
}

#[test]
fn a_variable_is_traced_to_where_it_was_found_or_assigned() {
    let scope = "(define (cost) rate) (define (quote-for rate) (cost))";
    explains(
        "scheme,scheme:dynamic",
        &format!("{scope} (define rate 2) (quote-for 5)"),
        &["`rate` at 1:16", "the global 2", "the 5 in the frame of quote-for"],
    );
    explains(
        "scheme,scheme:dynamic",
        &format!("{scope} (quote-for 5)"),
        &["no such variable", "the callers"],
    );
    explains(
        "basic,basic:reference",
        "(define zero (a) (set a 0)) (set x 1) (zero x) x",
        &["`x`", "global 1", "global 0, assigned by (set a 0) at 1:18 through"],
    );
    explains(
        "scheme,scheme:value",
        "(set c (var 1)) ((lambda (d) (assign d 2)) c) (deref c)",
        &["`c`", "var<2>", "changed only a copy"],
    );
    explains("scheme,sasl", "(begin 1)", &["`begin`", "sasl lacks it", "scheme:need"]);
}

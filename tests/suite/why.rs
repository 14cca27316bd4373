//! The explanations of `kamin compare`, and `kamin profile`.

use serde_json::{Value, json};

use crate::support::{Folder, assert_in_order, run};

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

fn profile(flags: &str, program: &str) -> Value {
    run(&format!("kamin profile --json {flags}"), program).json()["columns"].clone()
}

const TOTAL: &str =
    "(define (total n sum) (if (= n 0) sum (total (- n 1) (+ sum n)))) (total 3000 0)";

#[test]
fn a_profile_finds_an_accumulator_that_piles_up() {
    let columns = profile("", TOTAL);
    let (eager, lazy) = (&columns[0], &columns[1]);
    assert!(eager["peak_thunks"] == 0 && eager["peak_bytes"].as_u64() < Some(500));
    assert!(
        lazy["peak_thunks"].as_u64() > Some(2900)
            && (50..=500).contains(&lazy["samples"].as_array().unwrap().len())
    );
    assert_eq!(
        [&lazy["holders"][0]["variable"], &lazy["holders"][0]["function"]],
        ["sum", "total"]
    );
    run("kamin profile", TOTAL).prints(&[
        "nothing piles up",
        "░",
        "`sum` of total (1:18)",
        "made by (+ sum n) at 1:54",
    ]);
}

#[test]
fn a_profile_finds_what_holds_a_stream() {
    let says = |program| profile("--prelude --with sasl", program)[0]["explanation"][0].to_string();
    assert_in_order(
        &says("(define (mean l) (/ (sum l) (length l))) (mean (range 0 2000))"),
        &["`l` of mean (1:15) holds", "pairs, while (sum l) runs"],
    );
    assert_in_order(&says("(define all (from 0)) (nth 2000 all)"), &["the global `all` holds"]);
    assert_in_order(
        &says("(car (filter (lambda (n) (> n 9000)) (from 0)))"),
        &["nothing piles up"],
    );
}

#[test]
fn a_run_that_hits_a_limit_is_profiled_up_to_there() {
    let program = "(define (grow <l>) (grow (cons 1 <l>))) (grow nil)";
    run("kamin-scheme --max-memory 1", program).says(&["kamin profile"]);
    let folder = Folder::new();
    folder
        .run("kamin profile --with scheme --max-memory 1 -o out.svg", program)
        .prints(&["`<l>` of grow", "out of memory"]);
    assert_in_order(&folder.read("out.svg"), &["<svg", "`&lt;l&gt;` of grow"]);
    run("kamin profile --max-steps 9999", "(define (f) (+ 1 (f))) (f)")
        .prints(&["the stack is", "no result after"]);
    assert_eq!(profile("", "")[0]["peak_bytes"], 0);
}

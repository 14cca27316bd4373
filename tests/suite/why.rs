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

/// Checks the experiment that each cause of the last row names.
#[track_caller]
fn has_causes(with: &str, program: &str, experiments: &[&str]) {
    let row = last_row(with, program);
    let causes = row["causes"].as_array().unwrap().iter();
    let found: Vec<&str> = causes.map(|cause| cause["experiment"].as_str().unwrap()).collect();
    assert_eq!(found, experiments, "{row}");
}

const TICK: &str = "(define n 0) (define (tick) (set n (+ n 1)))\n";
const SWAP: &str =
    "(define (swap a b) (let ((old a)) (set a b) (set b old))) (set x 1) (set y 2)\n";

#[test]
fn a_cause_is_a_smallest_set_of_places() {
    let twice = format!("{TICK}(define (f a b) (* b (+ a a)))\n(f (tick) (- 1 1))\nn");
    has_causes("scheme,scheme:name", &twice, &["scheme+name@3:4"]);
    let swap = format!("{SWAP}(begin (swap x y) (list x y))");
    has_causes("scheme,scheme:reference", &swap, &["scheme+reference@2:14+reference@2:16"]);
    has_causes("scheme,sasl", "(car (list 1 (/ 1 0)))", &["scheme+need@1:14"]);
    // One way it takes two places, and the other way one.
    let chain = "(define (zero a) (set a 0)) (define (relay b) (zero b)) (set x 1)\n(relay x) x";
    has_causes("scheme,scheme:reference", chain, &["scheme:reference+eager@2:8"]);
    let row = last_row("scheme,scheme:name", &twice);
    let site =
        json!({"source": "(tick)", "file": "stdin", "line": 3, "column": 4, "strategy": "name"});
    assert_eq!(row["causes"][0]["sites"], json!([site]));
    assert_eq!([&row["causes"][0]["from"], &row["causes"][0]["to"]], ["scheme", "scheme:name"]);
}

#[test]
fn each_group_of_columns_gets_a_cause_against_the_first() {
    let program = "(define (f x y) (set x 5) (set y (+ y 1))) (set a 1)\n(f a a) a";
    let row =
        last_row("scheme,scheme:need,scheme:value-result,scheme:reference,scheme:name", program);
    let others = |cause: &Value| [&cause["from"], &cause["to"]].map(Value::to_string).concat();
    let causes: Vec<String> = row["causes"].as_array().unwrap().iter().map(others).collect();
    assert_eq!(causes.len(), 2);
    assert!(causes[0].contains(":value-result") && causes[1].contains(":reference"), "{causes:?}");
}

#[test]
fn an_operand_that_failed_ran_away_or_had_effects_is_said_to() {
    let f = "(define (f a b c) a) (define (from n) (cons (* n n) (from (+ n 1))))";
    let explains = |form: &str, texts| explains("scheme,sasl", &format!("{f}\n{form}"), texts);
    explains(
        "(f 1 (+ 1 1) (/ 1 0))",
        &[
            "(/ 1 0) at 2:14",
            "before `f` could be called",
            "failed: division by zero",
            "never needed",
        ],
    );
    explains(
        "(car (cdr (from 1)))",
        &["(from (+ n 1)) at", "limit", "only 1 of those", "gives 4 as well"],
    );
    explains("(f 1 (+ 1 1) (print 2))", &["(print 2) at", "it printed", "prints what sasl does"]);
    explains(
        "((lambda (a b) (+ b a)) (print 1) (print 2))",
        &["(print 1) at", "`a` at 2:21 was read"],
    );
    explains("(let ((a (car nil))) 0)", &["straight away", "that expression by need"]);
}

#[test]
fn the_values_and_effects_of_each_column_are_its_own() {
    let program = format!("{TICK}(define (f a) (list a a a)) (f (* 0 (tick))) n");
    explains(
        "scheme:need,scheme:name",
        &program,
        &[
            "earlier forms",
            "once",
            "stored 1.",
            "reused",
            "3 times",
            "0 each time",
            "1, then 2, then 3",
        ],
    );
    let late = "(define k 2) (define (later a) (lambda () a)) (define get (later (* k 5))) (set k 7) (get)";
    explains(
        "scheme,scheme:need",
        late,
        &["gave 10", "gave 35", "(define k 2)", "7, left there by (set k 7)"],
    );
}

#[test]
fn a_place_in_a_library_is_traced_to_the_programs_call() {
    explains(
        "scheme,sasl",
        "(use prelude) (take 2 (from 1))",
        &["(from (+ n 1)) at prelude:", "reached from (from 1) at 1:23"],
    );
}

#[test]
fn a_row_that_agrees_is_explained_only_if_the_work_differs_by_a_lot() {
    let square = "(define (square x) (* x x))";
    explains("scheme,scheme:name", &format!("{square} (square (+ 1 2))"), &[]);
    explains(
        "scheme:need,scheme:name",
        &format!("{square} (square (square (square (square (square (+ 0 1))))))"),
        &["reused the value", "at each use", "by need, and scheme:name takes", "steps in place of"],
    );
    let total = "(define f (n s) (if (= n 0) s (f (- n 1) (+ s n)))) (f 900 0)";
    let advice = |with| last_row(with, total)["explanation"].to_string();
    assert_in_order(
        &advice("scheme,sasl"),
        &["waiting at once", "only `(+ s n)` eagerly", "`seq`"],
    );
    assert!(
        advice("basic,basic:need").contains("eagerly")
            && !advice("basic,basic:need").contains("seq")
    );
}

#[test]
fn a_variable_is_traced_to_its_binding_and_its_call() {
    let scope = "(define (cost) rate) (define (quote-for rate) (cost))";
    explains(
        "scheme,scheme:dynamic",
        &format!("{scope} (define rate 2) (quote-for 5)"),
        &["`rate` at 1:16", "2 in the global `rate`", "5 in the `rate` of", "(quote-for 5)"],
    );
    explains(
        "scheme,scheme:dynamic",
        &format!("{scope} (quote-for 5)"),
        &["no `rate` that had a value", "found 5"],
    );
    let twice = "(define (f n p) (if (= n 1) (f 2 (lambda () n)) (p))) (f 1 0)";
    explains(
        "scheme,scheme:dynamic",
        twice,
        &["1 in the `n` of call 1 of `f`", "2 in the `n` of call 2 of `f`"],
    );
}

#[test]
fn an_alias_is_traced_to_the_assignment_that_went_through_it() {
    explains(
        "basic,basic:reference",
        "(define f (a b) (begin (set a 0) (set b 5))) (set x 1) (set y 1) (f x y) x",
        &[
            "`x` at 1:69",
            "the variable itself",
            "(set a 0) at 1:24 set `x` to 0",
            "seen at 1:74, where `x` was 0",
        ],
    );
    explains(
        "scheme,scheme:value",
        "(set c (var 1)) ((lambda (d) (assign d 2)) c) (deref c)",
        &["`c`", "(assign d 2) at 1:30 changed the original", "changed that copy"],
    );
    explains(
        "scheme:reference,scheme:value-result",
        "(set g 1) (define (f a) (set g 7)) (f g) g",
        &["copied in 1", "At the return it set `g` to 1, in place of the 7"],
    );
    explains(
        "sicp:reference,sicp:name",
        "(define v (vector 2 0 1)) (define i 0) (define (f (j reference) e) (set! j e) (set! e 9))
        (f i (vector-ref v i)) v",
        &[
            "the element itself",
            "read 2",
            "set element 0 to 9",
            "twice",
            "gave 2.",
            "set element 2 to 9",
        ],
    );
}

#[test]
fn the_assignment_that_decides_is_named_even_if_it_is_far_off() {
    let clock = "(set t 1) (define (now) t) (define (f a) (set t 5) a) (f (now))";
    explains(
        "scheme,scheme:need",
        clock,
        &["`t` at 1:25", "1, left there by (set t 1)", "5, left there by (set t 5)"],
    );
    let relay =
        "(define (f n) (if (= n 0) 0 (begin (set n (- n 1)) (f n) (+ 1 (f n))))) (set d 3) (f d)";
    explains(
        "scheme,scheme:reference",
        relay,
        &["(set n (- n 1))", "only the parameter", "(set n (- n 1))", "that place"],
    );
    let pivot = "(define v (vector 2)) (define (f e) (vector-set! v 0 7) e) (f (vector-ref v 0))";
    explains("sicp,sicp:reference", pivot, &["read 7", "(vector-set! v 0 7) at 1:37 changed it"]);
    let knot = "(letrec ((ones (cons 1 ones))) (car (cdr ones)))";
    explains("scheme,sasl", knot, &["no `ones` that had a value", "the `letrec` at 1:1"]);
}

#[test]
fn what_value_result_does_at_the_call_and_the_return_is_told() {
    let unused = "(define v (vector 1)) (define (f e) 0)
        (define (g i) (f (vector-ref v i))) (+ (g 0) (g 1))";
    explains("sicp:value-result,sicp:name", unused, &["copied in 1", "finding the place failed"]);
    let spin = "(define (spin n k) (if (= n 0) 0 (spin (- n 1) k))) (spin 900 0)";
    explains("scheme,scheme:value-result", spin, &["`k` at", "waited on the stack", "eagerly"]);
}

#[test]
fn steps_and_memory_each_get_their_cause() {
    let program = "(define (slow n) (if (= n 0) 0 (slow (- n 1))))
        (define (total n sum unused) (if (= n 0) sum (total (- n 1) (+ sum n) 0)))
        (+ (total 200 0 0) (car (cons 0 (slow 2000))))";
    explains(
        "scheme,sasl",
        program,
        &["only `(slow 2000)` by need", "steps", "only `(+ sum n)` eagerly"],
    );
}

#[test]
fn a_limit_counts_as_the_same_only_in_the_same_loop() {
    let program = "(define (from n) (cons n (from (+ n 1))))
(define (twice s) (cons (car s) (cons (car s) (twice (cdr s)))))
(define pairs (twice (from 1)))";
    has_causes("scheme,sasl", program, &["sasl+eager@3:22+eager@1:26"]);
    let row = |limit: &str| {
        let line = format!("kamin compare --json --max-steps {limit}");
        run(&line, program).json()["rows"][2].clone()
    };
    assert_eq!(row("1000000")["causes"][0]["stopped_after"], Value::Null);
    assert_eq!(row("1000001")["causes"][0]["stopped_after"], 1_000_000);
    assert!(
        row("1000001")["explanation"]
            .to_string()
            .contains("gave up on a form after 1,000,000 steps")
    );
}

#[test]
fn a_later_row_with_the_same_cause_refers_to_the_first() {
    let program = format!("{TICK}((lambda (a) (+ a a)) (tick))\nn");
    explains(
        "scheme,scheme:name",
        &program,
        &["the same as for ((lambda", "(tick) at 2:23", "gives 2"],
    );
}

#[test]
fn a_difference_of_language_is_called_that() {
    explains("scheme,sasl", "(begin 1)", &["sasl lacks `begin`", "not of strategy"]);
    explains("basic,scheme", "(if 0 1 2)", &["differ in more than strategy"]);
    let swap = format!("{SWAP}(begin (swap x y) (list x y))");
    explains("scheme,sasl,scheme:name", &swap, &["`x` at", "`y` at", "sasl lacks `begin`"]);
}

#[test]
fn a_column_can_give_one_place_a_strategy() {
    let values = |with: &str, program: &str| {
        let row = last_row(with, program);
        row["results"].as_array().unwrap().iter().map(|it| it["value"].clone()).collect::<Value>()
    };
    let first = "(define (first a b) a)\n(first 1 (/ 1 0))";
    assert_eq!(values("scheme,scheme+need@2:10,sasl+eager@2:10", first), json!([null, "1", null]));
    assert_eq!(
        values("scheme+name@1:14,sasl+eager@1:14", "(car (list 1 (/ 1 0)))"),
        json!(["1", null])
    );
    assert_eq!(
        values("scheme+need@1:10,sicp+need@1:10", "(let ((a (/ 1 0))) 1)"),
        json!(["1", "1"])
    );
    let scope = "(set x 1)\n(define (get) (list x x))\n((lambda (x) (get)) 2)";
    assert_eq!(
        values("scheme+dynamic@2:21,scheme:dynamic+static@2:21", scope),
        json!(["(2 1)", "(1 2)"])
    );
    run("kamin profile --with scheme+need@2:10", first)
        .prints(&["scheme+need@2:10", "nothing piles up"]);
}

#[test]
fn a_variable_with_dynamic_scope_of_its_own_fails_as_any_such_variable_does() {
    let row = last_row("scheme:dynamic,scheme+dynamic@1:26", "(((lambda (n) (lambda () n)) 1))");
    assert_eq!(row["results"][1]["error"], "unknown variable `n`");
    assert_eq!(row["verdict"], "same");
}

#[test]
fn a_place_where_nothing_of_the_kind_starts_is_a_wrong_call() {
    let wrong = |column: &str, texts| {
        let line = format!("kamin compare --with scheme,{column}");
        run(&line, "(define (f a) (+ a 1))\n(f (* 2 3))").gives(2, "").says(texts);
    };
    wrong("scheme+need@9:9", &["no operand", "9:9"]);
    wrong("scheme+need@2:7", &["no operand", "2:7"]);
    wrong("scheme+dynamic@2:4", &["no variable", "2:4"]);
    wrong("scheme+need@other:2:4", &["other:2:4"]);
    wrong("scheme+sideways@2:4", &["no pass and no scope"]);
    wrong("scheme+need@2", &["+STRATEGY@LINE:COLUMN"]);
}

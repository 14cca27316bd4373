//! Large and runaway programs. A small `--max-memory` shows that a program runs in constant space.

use kamin_core::MAX_NESTING;

use crate::support::run;

#[test]
fn each_limit_names_its_flag_and_spares_the_next_form() {
    let grow = "(define (grow l) (grow (cons l l))) (grow 1) (print 'alive)";
    run("kamin-scheme -q --max-memory 4", grow).gives(1, "alive\n").says(&["--max-memory"]);
    run("kamin-basic -q --max-depth 5000", "(define f () (+ 1 (f))) (f) (print 7)")
        .gives(1, "7\n")
        .says(&["--max-depth"]);
    run("kamin-basic --max-steps 5000", "(while 1 1) 7").gives(1, "7\n").says(&["--max-steps"]);
    run("kamin-basic -q", "(set n 3) (while 1 (set n (* n n))) (print 7)")
        .gives(1, "7\n")
        .says(&["integer is too large"]);
}

#[test]
fn data_kept_past_the_memory_limit_can_be_let_go() {
    let program = "(set l nil) (while T (set l (cons 1 l))) (set l 0) (while (< l 100000) \
        (set l (car (list (+ l 1))))) (print l)";
    run("kamin-scheme -q --max-memory 4", program).gives(1, "100000\n");
}

#[test]
fn the_depth_limit_is_the_same_with_shortcuts_and_without() {
    for flags in ["", "--no-shortcuts"] {
        let program = "(define f (n) (if (= n 0) 0 (+ 1 (f (- n 1))))) (f 2998) (f 2999)";
        run(&format!("kamin-basic --max-depth 3000 {flags}"), program).gives(1, "f\n2998\n");
    }
}

#[test]
fn an_endless_print_counts_against_the_steps() {
    let program = "(define (grow n l) (if (= n 0) l (grow (- n 1) (cons l l)))) (grow 100 nil)";
    run("kamin-scheme --max-steps 5000", program).says(&["--max-steps"]);
}

/// How many turns of a loop around `work` fit in 300,000 steps.
fn turns_of(dialect: &str, definitions: &str, work: &str) -> usize {
    let looping = match dialect {
        "sicp" => format!("(define (f) {work} (display '!) (f)) (f)"),
        _ => format!("(while #t (begin {work} (print '!)))"),
    };
    let line = format!("kamin {dialect} -q --max-steps 300000");
    let run = run(&line, format!("{definitions} {looping}"));
    assert_eq!(run.says(&["--max-steps"]).err.matches("error").count(), 1, "{}", run.err);
    run.out.matches('!').count()
}

#[test]
fn work_on_large_data_counts_as_many_steps() {
    let two = |made: &str| format!("(define a {made}) (define b {made})");
    let (vectors, strings) = (two("(make-vector 50000 0)"), two("(make-string 50000 #\\7)"));
    let (integers, fractions) = (two("(expt 3 100000)"), two("(expt 2/3 50000)"));
    let costly = [
        (vectors + "(vector-set! b 49999 1)", &["(equal? a b)"][..]),
        (
            strings,
            &["(equal? a b)", "(string->number a)", "(string-ci=? a b)", "(string->symbol a)"],
        ),
        (integers, &["(equal? a b)", "(eqv? a b)", "(display a)", "(number->string a)"]),
        (fractions, &["(eqv? a b)", "(write a)", "(< a b)"]),
        (
            two("(vector->list (make-vector 5000 0))"),
            &["(length a)", "(append a b)", "(apply + a)"],
        ),
    ];
    for (definitions, works) in costly {
        for work in works {
            let most = if work.starts_with("(display") { 15 } else { 3500 };
            assert!(turns_of("sicp", &definitions, work) < most, "{work} after {definitions}");
        }
    }
    assert!(turns_of("sicp", "", "(eqv? 1 2)") > 10_000);
    let fields: String = (0..2000).map(|number| format!("f{number} ")).collect();
    let record = format!("(record r [{fields}]) (val a (make-r {}))", "0 ".repeat(2000));
    assert!(turns_of("uscheme", &record, "(r-f0 a)") < 3000);
}

#[test]
fn loops_run_in_constant_space() {
    let programs = [
        (
            "scheme",
            "(define (f n) (cond ((= n 0) 0) (else (let ((m (- n 1))) (and T (or nil (f m)))))))
             (print (f 200000))",
        ),
        (
            "scheme",
            "(define (f n) (letrec ((self (lambda () self))) (if (= n 0) 0 (f (- n 1))))) (print
             (f 200000))",
        ),
        (
            "scheme",
            "(define (f n) (if (= n 0) 0 (call/cc (lambda (k) (f (- n 1)))))) (print (f 100000))",
        ),
        (
            "scheme --scope dynamic",
            "(define (f n) (if (= n 0) 0 (g n))) (define (g m) (f (- m 1))) (print (f 50000))",
        ),
        (
            "scheme --pass reference",
            "(define (f n x) (if (= n 0) x (f (- n 1) x))) (set y 0) (print (f 100000 y))",
        ),
        ("sasl", "(define (f n x) (if (= n 0) 0 (f (- n 1) x))) (print (f 200000 (/ 1 0)))"),
        (
            "sasl",
            "(define (from n) (cons n (from (+ n 1)))) (define (f l) (if (< (car l) 0) (f (cdr
             l)) 0)) (print (f (from -200000)))",
        ),
        (
            "basic",
            "(set n 100000) (while n (set n (/ (* (- n 1) 99999999999999999999)
             99999999999999999999))) (print n)",
        ),
        (
            "clu",
            "(cluster K (rep me) (define tie (k) (set-me k k)) (define new () (tie (K 0)))) (set
             n 100000) (print (while (set n (- n 1)) (K$new)))",
        ),
        (
            "smalltalk",
            "(class K Object (me) (define tie () (set me self)) (define down (n) (if n (down self
             (- n 1)) 0))) (set n 100000) (while (set n (- n 1)) (tie (new K))) (print (down (new
             K) 100000))",
        ),
    ];
    for (dialect, program) in programs {
        run(&format!("kamin {dialect} -q --max-memory 1 --max-depth 1000"), program)
            .gives(0, "0\n");
    }
}

#[test]
fn recursion_and_thunk_chains_go_a_million_deep() {
    run("kamin-basic -q", "(define f (n) (if n (+ 1 (f (- n 1))) 0)) (print (f 1000000))")
        .gives(0, "1000000\n");
    run(
        "kamin-sasl -q",
        "(define (f n s) (if (= n 0) s (f (- n 1) (+ s 1)))) (print (f 1000000 0))",
    )
    .gives(0, "1000000\n");
}

#[test]
fn deep_data_is_printed_compared_copied_and_forced() {
    let wrap = "(define (wrap n l) (if (= n 0) l (wrap (- n 1) (cons l '()))))";
    let printed = format!("{}x{}\n", "(".repeat(200_000), ")".repeat(200_000));
    run("kamin-sasl -q --force 999999", format!("{wrap} (print (wrap 200000 'x))"))
        .gives(0, &printed);
    let checked = format!("{wrap} (check-expect (wrap 200000 'x) (wrap 200000 'x))");
    run("kamin-scheme -q", checked).gives(0, "1 of 1 tests passed.\n");
    let copied =
        format!("{wrap} (set deep (wrap 200000 'x)) (var 0) (print ((lambda (l) l) deep))");
    run("kamin-scheme -q --pass value", copied).gives(0, &printed);
}

#[test]
fn source_runs_up_to_the_nesting_limit_and_is_refused_past_it() {
    let nested = |open: &str, depth| format!("{}0{}", open.repeat(depth), ")".repeat(depth));
    let depth = MAX_NESTING - 5;
    let sum = format!("(define (f) {}) (f) (f) (f)", nested("(+ 1 ", depth));
    run("kamin-scheme", sum).gives(0, &format!("f\n{}", format!("{depth}\n").repeat(3)));
    run("kamin-sasl", nested("(let ((x 1)) ", depth)).gives(0, "0\n");
    for source in [nested("(", 1_000_000), "'".repeat(100_000) + "x"] {
        assert_eq!(
            run("kamin-scheme", source + " 7")
                .gives(1, "7\n")
                .err
                .matches("nested more than")
                .count(),
            1
        );
    }
}

#[test]
fn wide_forms_are_rewritten_and_dropped_without_recursion() {
    let many = |item: &str| item.repeat(50_000);
    let program = format!(
        "(define (f) (and {} (cond {} (else (car (list {})))))) (f) (f) (f)",
        many("1 "),
        many("(nil 0) "),
        many("7 ")
    );
    run("kamin-sasl", program).gives(0, "f\n7\n7\n7\n");
    run("kamin-scheme", format!("(let* ({}) x) 7", many("(x 1) ")))
        .gives(1, "7\n")
        .says(&["nested"]);
}

#[test]
fn a_huge_literal_is_refused() {
    run("kamin-basic", format!("{} 7", "9".repeat(1_000_000)))
        .gives(1, "7\n")
        .says(&["integer is too large"]);
}

#[test]
fn apl_arrays_count_against_memory() {
    let program =
        "(set a (indx 300000)) (set b (indx 300000)) (set c (indx 300000)) (set d (indx 300000))";
    run("kamin-apl -q --max-memory 4", program).gives(1, "").says(&["--max-memory"]);
}

#[test]
fn prolog_survives_deep_proofs_long_terms_and_left_recursion() {
    let program =
        "(infer (upto 0 nil)) (infer (upto N (s T)) from (less 0 N) (minus N 1 M) (upto M T))
        (infer (size nil 0)) (infer (size (s T) N) from (size T M) (plus M 1 N)) (infer (same X X))
        (infer? (upto 200000 A) (upto 200000 B) (same A B) (size A N) (print N) (print A))";
    run("kamin-prolog -q", program)
        .gives(0, &format!("200000\n{}nil{}\n", "(s ".repeat(200_000), ")".repeat(200_000)));
    let left = "(infer (p X) from (p X) q) (infer? (p 1)) (infer? (print alive))";
    for flag in ["--max-depth 9000", "--max-steps 9000", "--max-memory 1"] {
        run(&format!("kamin-prolog -q {flag}"), left)
            .gives(1, "alive\n")
            .says(&[flag.split(' ').next().unwrap()]);
    }
}

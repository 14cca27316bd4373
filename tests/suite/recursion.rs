//! What `forbid recursion` takes for a function that calls itself, when no name gives it away.

use serde_json::json;

use crate::support::grades::{class_of, column};

/// Checks the score and the number of notes of each of `works`.
#[track_caller]
fn each_gets(options: &str, works: &[&str], score: u32, notes: usize) {
    let checks = format!("(problem f {options}) (check-expect (f 2) 0)");
    let report = class_of("scm", &checks, works)
        .run("kamin test --dialect sicp --checks checks.scm class --json", "")
        .json();
    for (index, work) in works.iter().enumerate() {
        let [found, noted, checks] =
            ["score", "notes", "checks"].map(|field| column(&report, field)[index].clone());
        assert_eq!(
            (found, noted.as_array().unwrap().len()),
            (json!(score), notes),
            "{options} {work} {checks}"
        );
        assert!(score == 1 || checks.to_string().contains("recursion"), "{work} {checks}");
    }
}

#[test]
fn recursion_is_found_through_whatever_was_assigned_or_handed_on() {
    let works = [
        "(define (r g n) (set! g (lambda (n) (if (= n 0) 0 (g (- n 1))))) (g n)) (define (f n) (r 0 n))",
        "(define (f n) (let ((g 0)) (let ((h (lambda (n) (if (= n 0) 0 (g (- n 1)))))) (set! g h) (h n))))",
        "(define (r v) (vector-set! v 0 (lambda (n) (if (= n 0) 0 ((vector-ref v 0) (- n 1))))) (vector-ref v 0)) \
         (define (f n) ((r (make-vector 1 0)) n))",
        "(define (r p n) (set-car! p (lambda (n) (if (= n 0) 0 (* 1 ((cdr p) (- n 1)))))) \
         (set-cdr! p (lambda (n) ((car p) n))) ((car p) n)) (define (f n) (r (cons 0 0) n))",
        "(define t (make-equal-hash-table)) (define (f n) ((hash-table-ref/default t 1 0) n)) \
         (hash-table-set! t 1 (lambda (n) (if (= n 0) 0 (apply (hash-table-ref/default t 1 0) (list (- n 1))))))",
        "(define (r p) (set-car! p (lambda (n) (cons-stream n ((car p) (- n 1))))) (car p)) \
         (define (f n) (stream-ref ((r (list 0)) n) n))",
        "(define (r p) (set-car! p (lambda (n k) (if (= n 0) (k 0) ((car p) (- n 1) (lambda (v) (k v)))))) (car p)) \
         (define (f n) ((r (list 0)) n (lambda (v) v)))",
        "(define (y g) ((lambda (x) (g (lambda (n) ((x x) n)))) (lambda (x) (g (lambda (n) ((x x) n)))))) \
         (define f (y (lambda (self) (lambda (n) (if (= n 0) 0 (self (- n 1)))))))",
        "(define (g l n) (if (= n 0) 0 ((car l) l (- n 1)))) (define (f n) (g (list g) n))",
        "(define (a p q n) (if (= n 0) 0 (q p q (- n 1)))) (define (b p q n) (p p q n)) (define (f n) (a a b n))",
        "(define (m g . ss) (cons-stream (apply g (map car ss)) (apply m g (map stream-cdr ss)))) \
         (define s (cons-stream 0 (m + s s))) (define (f n) (stream-ref s n))",
        "(define (from n) (cons n (lambda () (from (- n 2))))) (define (f n) (car ((cdr (from n)))))",
        "(define (f n) (letrec ((g (lambda (n) (if (= n 0) 0 (h n)))) (h (lambda (n) (g (- n 1))))) (g n)))",
    ];
    for column in ["", "(with sicp:need)"] {
        each_gets(&format!("(forbid recursion) {column}"), &works, 0, 0);
        each_gets(&format!("(require recursion) {column}"), &works, 1, 0);
    }
}

#[test]
fn composing_functions_is_not_recursion_however_they_are_bound() {
    let compositions = [
        "(define (o g h) (let ((k h)) (lambda (x) (g (k x)))))",
        "(define (o g h) (define a g) (define b h) (define (both x) (a (b x))) both)",
        "(define (o . l) (lambda (x) ((car l) ((cadr l) x))))",
        "(define (o . l) (lambda (x) (fold-right (lambda (g v) (g v)) x l)))",
        "(define (o g h) (let ((v (vector g h))) (lambda (x) ((vector-ref v 0) ((vector-ref v 1) x)))))",
        "(define (o g h) (let ((k 0)) (set! k h) (lambda (x) (apply g (list (k x))))))",
        "(define (call g x) (let ((k g)) (k x))) (define (o g h) (lambda (x) (call g (call h x))))",
    ];
    let uses = [
        "(define f (o (o dec inc) (o dec (o dec identity))))",
        "(define d (o dec identity)) (define e (o d d)) (define (f n) ((o identity e) n))",
        "(define (f n) ((fold-left o identity (list dec inc dec dec)) n))",
        "(define (f n) (do ((i 0 (+ i 1)) (g identity (o dec g))) ((= i n) (g n))))",
    ];
    let mut works: Vec<String> =
        compositions.iter().flat_map(|o| uses.map(|f| format!("{o} {f}"))).collect();
    works.extend(
        [
            "(define (twice g) (lambda (x) (g (g x)))) (define (f n) (+ 14 (((twice (twice twice)) dec) n)))",
            "(define (g n) (- n 1)) (define (f n) (do ((i 0 (+ i 1)) (n (+ n 1998) (g n))) ((= i 2000) n)))",
            "(define (make) (define (self m) (if m self 0)) self) (define (f n) ((((make) #t) #t) #f))",
        ]
        .map(str::to_owned),
    );
    let works: Vec<&str> = works.iter().map(String::as_str).collect();
    for column in ["", "(with sicp:need)"] {
        each_gets(&format!("(forbid recursion) {column}"), &works, 1, 0);
    }
    each_gets("(require recursion)", &works, 0, 0);
    let jumps = "(define (f n) (let ((k (call/cc (lambda (k) k)))) (if (= n 0) 0 (begin (set! n (- n 1)) (k k)))))";
    each_gets("(forbid recursion)", &[jumps], 1, 0);
}

#[test]
fn where_it_cannot_be_established_the_mark_is_given_with_a_note() {
    let work = "(define (g self) (lambda (n) (if (= n 0) 0 (let ((me self)) ((me self) (- n 1)))))) (define f (g g))";
    let maker = "(define (make) (let ((v (vector make))) (lambda (n) (if (= n 0) 0 (((vector-ref v 0)) (- n 1)))))) \
                 (define f (make))";
    for rule in ["(forbid recursion)", "(require recursion)"] {
        each_gets(rule, &[work, maker], 1, 1);
    }
}

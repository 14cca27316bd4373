//! Whose each name in the checks is, and the rules `forbid` and `require`.

use serde_json::json;

use crate::support::Folder;
use crate::support::grades::{class_of, column, scores};

const SICP: &str = "scm --dialect sicp";
const USCHEME: &str = "scm --dialect uscheme";

#[test]
fn an_answer_is_never_a_built_in() {
    let works = ["", "(define length length)", "(define (length l) 0)", "(define (length l) 2)"];
    for problem in ["length", "size (defines length)"] {
        let checks = format!("(problem {problem}) (check-expect (length '(1 2)) 2)");
        assert_eq!(scores(SICP, &checks, &works), json!([0, 0, 0, 1]));
    }
    let checks = "(problem mod) (check-expect (mod 7 4) 3)";
    assert_eq!(
        scores("imp", checks, &["", "(define mod (a b) 0)", "(define mod (a b) 3)"]),
        json!([0, 0, 1])
    );
    let folder = class_of("scm", "(problem reverse) (check-expect (reverse '()) '())", &[""]);
    folder
        .run("kamin test --checks checks.scm class --gradescope", "")
        .prints(&["must have its own definition"]);
}

#[test]
fn an_answer_is_never_the_preludes() {
    let works = ["(use prelude)", "(use prelude) (define (take n l) '(1))"];
    for start in ["(problem take)", "(problem p)", "(use prelude) (problem take)"] {
        let checks = format!("{start} (check-expect (take 1 '(1 2)) '(1))");
        assert_eq!(scores("sch", &checks, &works), json!([0, 1]), "{start}");
    }
    assert_eq!(
        scores("sch --prelude", "(problem take) (check-assert (take 1 '(1)))", &works),
        json!([0, 1])
    );
    // Where it answers nothing, checks may still lean on it.
    assert_eq!(
        scores("sch", "(check-expect (length (f)) 1)", &["(use prelude) (define (f) '(1))"]),
        json!([1])
    );
}

#[test]
fn an_answer_is_never_another_problems_helper_or_the_handouts_stub() {
    let (helper, works) =
        ("(define (sq n) (* n n))", ["", "(define (sq n) 0)", "(define (sq n) 9)"]);
    let later = format!(
        "(problem a) (check-expect (sq 3) 9) (problem b (points 0)) {helper} (check-expect (g) (sq 1))"
    );
    assert_eq!(scores("sch", &later, &works), json!([0, 0, 1]));
    assert_eq!(
        scores("sch", &format!("{helper} (problem sq) (check-expect (sq 3) 9)"), &works),
        json!([0, 0, 1])
    );
    let folder = class_of("sch", "(problem n) (check-expect n 0)", &["", "(set n 0)"])
        .with("lib.sch", "(set n 0)");
    let report =
        folder.run("kamin test --checks checks.sch --library lib.sch class --json", "").json();
    assert_eq!(column(&report, "score"), json!([0, 1]));
}

#[test]
fn checks_that_gave_right_marks_without_defines_still_do() {
    let cases = [
        // A helper that is used before its problem.
        (
            "sch",
            "(problem a) (check-expect (f) (one)) (problem b (points 0)) (define (one) 1) (check-assert (g))",
            "(define (f) 1)",
        ),
        (
            "sch",
            "(define tree '(1)) (problem tree) (check-expect (f tree) 1)",
            "(define (f l) (car l))",
        ),
        ("sch", "(problem let) (check-expect (let ((a 1)) (f a)) 1)", "(define (f a) a)"),
        // The student's function is not meant to be the predefined one.
        (USCHEME, "(check-expect (max '(1 2)) 2)", "(define max (l) (cadr l))"),
    ];
    for (language, checks, work) in cases {
        assert_eq!(scores(language, checks, &["", work]), json!([0, 1]), "{checks}");
    }
}

#[test]
fn a_check_that_an_empty_file_passes_is_reported_and_alone_sees_the_students_names() {
    let checks =
        "(problem p (points 2)) (check-expect (length '(1)) 1) (check-expect (length (f)) 1)";
    let folder =
        class_of("scm", checks, &["(define (f) '(1))", "(define (f) '(1)) (define (length l) 0)"]);
    let run = folder.run("kamin test --checks checks.scm class --json", "");
    assert_eq!(column(&run.json(), "score"), json!([2, 1]));
    let advice = "say what students must write, as in (problem p (defines length))";
    assert_eq!(
        run.err,
        format!("warning: an empty file passes the check of (length '(1)): {advice}\n")
    );
}

#[test]
fn check_error_does_not_pass_on_an_unknown_name() {
    let works = ["(define (f) (oops))", "(define (f) oops)", "(define (f) (car 1))"];
    assert_eq!(scores("sch", "(check-error (f))", &works), json!([0, 0, 1]));
    assert_eq!(scores("sch", "(check-error oops)", &[""]), json!([0]));
}

#[test]
fn require_wants_a_call_in_some_check_or_while_the_answer_was_made() {
    let checks = "(problem sum (require foldl)) (check-expect (sum '(1 2)) (foldl + 0 '(1 2))) \
                  (check-expect (sum '()) 0)";
    let plain = "(define sum (l) (if (null? l) 0 (+ (car l) (sum (cdr l)))))";
    let works = [
        ("(define sum (l) (if (null? l) 0 (foldl + 0 l)))".to_owned(), 1),
        ("(define three (f a b) (lambda (c) (f a b c))) (val sum (three foldl + 0))".to_owned(), 1),
        ("(val n (foldl + 0 '(1 2))) (val m n) (define sum (l) (if (null? l) 0 m))".to_owned(), 1),
        ("(define foldl (f z l) (if (null? l) z 3)) (define sum (l) (foldl + 0 l))".to_owned(), 1),
        (format!("{plain} (val other (foldl + 0 '())) (foldl + 0 '())"), 0),
        (format!("(val sum (foldl + 0 '())) {plain}"), 0),
        (plain.replace("(null? l)", "(begin foldl (null? l))"), 0),
    ];
    let (works, expected): (Vec<&str>, Vec<i32>) =
        works.iter().map(|(work, score)| (work.as_str(), score)).unzip();
    assert_eq!(scores(USCHEME, checks, &works), json!(expected));

    let checks = "(problem p (require all?)) (check-assert (p '(1)))";
    assert_eq!(scores(USCHEME, checks, &["(val p ((curry all?) number?))"]), json!([1]));
    let checks = "(problem p (require reverse)) (check-assert (p '(1)))";
    assert_eq!(
        scores(SICP, checks, &["(define (p l) (fold-right + 0 l))", "(define p reverse)"]),
        json!([0, 1])
    );
    let stream = "(define (more) '(2)) (set s (cons 1 (more))) (car (cdr s))";
    assert_eq!(
        scores("ssl", "(problem s (require more)) (check-expect s '(1 2))", &[stream]),
        json!([1])
    );
}

#[test]
fn a_failed_require_names_the_function_and_the_check() {
    let folder = class_of(
        "sch",
        "(problem p (require car)) (check-expect (first '(1)) 1)",
        &["(define (first l) 1)"],
    );
    folder.run("kamin test --checks checks.sch class --json", "").prints(&[
        "checks.sch:1:27: check failed: this problem must be done with `car`, and `first` does not call it",
        "while checking (first '(1))",
    ]);
}

#[test]
fn forbid_follows_the_function_but_not_one_that_the_check_hands_in() {
    let works = [
        "(define f reverse)",
        "(define (f l) (apply reverse (list l)))",
        "(define (f l) (fold-right cons '() l))",
    ];
    assert_eq!(
        scores(SICP, "(problem f (forbid reverse)) (check-expect (f '(1)) (reverse '(1)))", &works),
        json!([0, 0, 1])
    );
    let works = ["(define (f op) (op 1 2))", "(define (f op) (+ 1 2))"];
    assert_eq!(
        scores("sch", "(problem f (forbid +)) (check-expect (f +) 3)", &works),
        json!([1, 0])
    );
    let checks = "(problem f (forbid set lambda)) (check-expect (f) 1)";
    assert_eq!(scores("sch", checks, &["(set f (lambda () 1))"]), json!([1]));
}

#[test]
fn the_handouts_functions_can_be_forbidden_and_are_not_the_students_recursion() {
    let handout = "(define (size l) (if (null? l) 0 (+ 1 (size (cdr l)))))";
    let copied = format!("{handout} (define (f l) (size l))");
    let works = ["(define f size)", &copied, "(define (f l) 1)"];
    for (rule, expected) in [("size", [0, 0, 1]), ("recursion", [1, 1, 1])] {
        let checks = format!("(problem f (forbid {rule})) (check-expect (f '(a)) 1)");
        let folder = class_of("scm", &checks, &works).with("lib.scm", handout);
        let report =
            folder.run("kamin test --checks checks.scm --library lib.scm class --json", "").json();
        assert_eq!(column(&report, "score"), json!(expected), "{rule}");
    }
}

#[test]
fn recursion_is_found_however_it_is_written() {
    let checks = "(problem f (forbid recursion)) (check-expect (f 2) 0)";
    let recursive = [
        "(define (f n) (if (= n 0) 0 (f (- n 1))))",
        "(define (f n) (if (= n 0) 0 (g n))) (define (g n) (f (- n 1)))",
        "(define (f n) (let loop ((n n)) (if (= n 0) 0 (loop (- n 1)))))",
        "(define (f n) (if (= n 0) 0 (car (map f (list (- n 1))))))",
        "(define (f n) (let ((g (lambda (self n) (if (= n 0) 0 (self self (- n 1)))))) (g g n)))",
        "(define table (list (lambda (n) (if (= n 0) 0 ((car table) (- n 1)))))) (define f (car table))",
        "(define (wrap g) (lambda (n) (g n))) (define f (wrap (lambda (n) (if (= n 0) 0 (f (- n 1))))))",
        "(define (down n) (cons-stream n (down (- n 1)))) (define (f n) (stream-ref (down n) n))",
        "(define (g n) (if (= n 0) 0 (g (- n 1)))) (define zero (g 1)) (define (f n) zero)",
    ];
    assert_eq!(scores(SICP, checks, &recursive), json!(vec![0; recursive.len()]));
    let others = [
        "(define (g n) (- n 1)) (define (f n) (g (g n)))",
        "(define (f n) (do ((n n (- n 1))) ((= n 0) 0)))",
        "(define (f n) (let once ((a n)) a 0))",
        "(define (each g l) (map g l)) (define (f n) (caar (each (lambda (l) (each (lambda (x) 0) l)) '((1)))))",
        "(define (o g h) (lambda (x) (g (h x)))) (define f (o (o dec dec) (o inc dec)))",
        "(define (next c) (lambda (g) (lambda (x) (g ((c g) x))))) \
         (define (f n) (((next (next (lambda (g) (lambda (x) x)))) dec) n))",
        "(define (g n) (if (= n 0) 0 (g (- n 1)))) (g 2) (define (f n) 0)",
    ];
    assert_eq!(scores(SICP, checks, &others), json!(vec![1; others.len()]));
    let works = ["(define f (n) (if (= n 0) 0 (f (- n 1))))", "(define f (n) 0)"];
    for extension in ["ch1", "imp", "lsp"] {
        assert_eq!(scores(extension, checks, &works), json!([0, 1]), "{extension}");
        assert_eq!(scores(extension, &checks.replace("forbid", "require"), &works), json!([1, 0]));
    }
}

#[test]
fn options_that_cannot_hold_are_the_instructors_slip() {
    let slips = [
        ("ch1", "(problem p (defines +)) (check-assert 1)", "cannot be an answer"),
        (
            "sch",
            "(problem p (defines f)) (define (f) 1) (check-assert (f))",
            "defines its own answer",
        ),
        ("pro", "(problem p (forbid recursion)) (check-assert (infer? a))", "has no functions"),
    ];
    for (extension, checks, message) in slips {
        let folder = class_of(extension, checks, &[""]);
        folder
            .run(&format!("kamin test --checks checks.{extension} class"), "")
            .gives(2, "")
            .says(&[message]);
    }
}

#[test]
fn one_problem_can_be_graded_and_junit_names_each_case_apart() {
    let checks =
        "(problem 2.10) (check-assert (f)) (check-assert (f)) (problem Two) (check-assert (g))";
    let folder = Folder::new().with("checks.scm", checks).with("a.scm", "(define (f) 1) (car 1)");
    let run = |flags| folder.run(&format!("kamin test --checks checks.scm a.scm {flags}"), "");
    run("--problem 2.10 --csv").gives(0, "student,id,2.10,score,max_score\na.scm,,1,1,1\n");
    assert_eq!(run("--problem Two").status, Some(1));
    run("--problem three").gives(2, "").says(&["the checks have 2.10 and two"]);
    run("--junit").prints(&[
        "\"2.10: (check-assert (f))\"",
        "\"2.10: (check-assert (f)) #2\"",
        "\"two: (check",
    ]);
}

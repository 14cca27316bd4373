//! What `kamin test` tells the instructor on standard error.

use serde_json::json;

use crate::support::Folder;
use crate::support::grades::{class_of, column};

#[test]
fn an_unknown_name_is_named_once_and_last_with_all_whom_it_cost_marks() {
    let checks = "(problem f (points 8)) (check-expect (f 1) 1) (check-expect (f 2) 2) \
                  (problem g (points 4) (hidden)) (check-expect (g) 1)";
    let folder = Folder::new()
        .with("checks.scm", checks)
        .with("class/a_LATE_1_91_hw.scm", "(define (f x) (if (= x 1) 1 (frob x))) (define (g) 1)")
        .with("class/b_LATE_2_92_hw.scm", "(define h (frob 1)) (define f h) (define (g) 1)")
        .with("class/c_3_93_hw.scm", "(define (f x) x) (harmless)")
        .with("class/d_4_94_hw.pdf", "")
        .with("class/e_5_95_hw.scm", "(define (f x) x) (define (g) (frob))");
    let run = folder
        .run("kamin test --dialect sicp --checks checks.scm --students canvas class --json", "");
    let expected = "\
warning: `g` is missing from 1 submission
warning: a and b: the upload was late
warning: d: nothing to run: there is no .scm file, only hw.pdf
warning: the unknown name `frob` cost marks to a (4 of 12), b (8 of 12) and e (4 of 12)
";
    assert_eq!(run.err, expected);
    let notes = column(&run.json(), "notes");
    assert_eq!(
        (&notes[1][1], &notes[4]),
        (&json!("the unknown name `frob` cost marks"), &json!([]))
    );
}

#[test]
fn a_name_that_nobody_has_defined_may_be_a_slip_in_the_checks() {
    class_of("scm", "(define x (sqaure 2)) (check-expect x 4)", &["(define (f) 1)"; 2])
        .run("kamin test --checks checks.scm class", "")
        .says(&["the checks need `sqaure`, and nobody has defined it"]);
}

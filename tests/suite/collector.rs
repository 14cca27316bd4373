//! Faults that show only once a program has run long enough for its objects to grow old.

use crate::support::run;

const LISTS: &str = "
    (define (upto n) (if (= n 0) '() (cons n (upto (- n 1)))))
    (define (sum l) (if (null? l) 0 (+ (car l) (sum (cdr l)))))
    (define ballast (upto 2500))";

#[test]
fn an_old_variable_that_is_emptied_and_filled_between_collections() {
    let program = format!(
        "{LISTS}
         (define refill
           (let ((items '()))
             (lambda (n) (set items '()) (set items (list n 1)) (upto 40) items)))
         (define (run n total) (if (= n 0) total (run (- n 1) (+ total (sum (refill n))))))
         (print (run 2000 0))"
    );
    for flags in ["", "--no-shortcuts"] {
        run(&format!("kamin-scheme -q {flags}"), &program).gives(0, "2003000\n");
    }
}

//! What to tell people who know another Lisp.

use kamin_core::Advice;
use kamin_core::Slip::Name;

pub(crate) const ADVICE: &[Advice] = &[
    Advice::to_use("define", Name("defun defn def"), "write (define name (param...) body)"),
    Advice::new(Name("defun defn def"), "write (set name (lambda (param...) body))"),
    Advice::new(Name("λ fn \\"), "write (lambda (param...) body)"),
    Advice::to_use("mod", Name("remainder rem %"), "write (mod m n), which has the sign of m"),
    Advice::to_use(
        "mod",
        Name("modulo"),
        "(mod m n) has the sign of m, as `remainder` does; for the sign of n, write (mod (+ (mod m n) n) n)",
    ),
    Advice::new(
        Name("delay force make-promise"),
        "to put off e, write (lambda () e), and call that to force it; (lcons e nil) and `car` do it at most once",
    ),
    Advice::new(
        Name("apply"),
        "a function takes a fixed number of operands, so write the call out: (f (car args) (car (cdr args)))",
    ),
    Advice::to_use("call/cc", Name("call-with-current-continuation"), "write (call/cc function)"),
    Advice::to_use("lcons", Name("cons-stream stream-cons"), "(lcons head tail) makes a lazy list"),
];

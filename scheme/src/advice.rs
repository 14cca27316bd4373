//! What to tell people who know another Lisp.

use kamin_core::Advice;
use kamin_core::Slip::Name;

pub(crate) const ADVICE: &[Advice] = &[
    Advice::to_use("define", Name("defun defn def"), "write (define name (param...) body)"),
    Advice::new(Name("defun defn def"), "write (set name (lambda (param...) body))"),
    Advice::new(Name("λ fn \\"), "write (lambda (param...) body)"),
    Advice::to_use("mod", Name("modulo remainder rem %"), "write (mod m n)"),
    Advice::to_use("call/cc", Name("call-with-current-continuation"), "write (call/cc function)"),
    Advice::to_use(
        "lcons",
        Name("cons-stream stream-cons delay"),
        "(lcons head tail) makes a lazy list",
    ),
];

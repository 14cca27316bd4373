//! The advice that goes with the library's built-ins.

use crate::Advice;
use crate::Slip::{
    AnyVariable, Brackets, CalledCall, CalledData, DottedPair, ListForName, Name, Numeral,
    Operands, Prefix, RestParameter, Unquote, Variable,
};

/// For any language with [`control`](fn@super::control) and [`arithmetic`](fn@super::arithmetic).
pub const ADVICE: &[Advice] = &[
    Advice::to_use(
        "set",
        Name("set! setq setf val defvar defparameter :="),
        "write (set name expr)",
    ),
    Advice::to_use(
        "define",
        Name("defun defn def fun function"),
        "write (define name (param...) body)",
    ),
    Advice::to_use("begin", Name("progn do"), "write (begin expr...)"),
    Advice::to_use("while", Name("for loop dotimes"), "write (while test body)"),
    Advice::new(Name("cond when unless case"), "write (if test then else)"),
    Advice::new(
        Name("else"),
        "(if test then else) takes no keywords; `else` only starts a clause of `cond`",
    ),
    Advice::new(Name("eq eq? eqv? eql =="), "write (= a b)"),
    Advice::new(
        Name("display write princ println printf newline"),
        "write (print x), which also ends the line",
    ),
    Advice::new(
        Name("mod modulo remainder %"),
        "there is no `{name}` here: write (- m (* n (/ m n))), which has the sign of m",
    ),
    Advice::new(Name("quotient div"), "write (/ m n), which truncates"),
    Advice::new(
        Name("<= >= <> != /="),
        "write it with `<`, `>` or `=`, and swap the branches of the `if`",
    ),
    Advice::new(
        Numeral,
        "numbers are integers, written with digits alone: scale by 100 to keep two decimal places",
    ),
    Advice::new(Prefix("{"), "only round parentheses group: ( and )"),
    Advice::new(
        Brackets,
        "a square bracket is part of a name here: write ( and ) in place of [ and ]",
    ),
    Advice::new(
        RestParameter,
        "a function takes a fixed number of operands: pass the rest as one list",
    ),
    Advice::new(Prefix("#| #lang"), "a comment starts with `;`, and no #lang line is needed"),
    Advice::new(Prefix("#'"), "a function's name is enough, with no #'"),
    Advice::new(Operands("-", 1, 1), "to negate x, write (- 0 x)"),
    Advice::new(
        Operands("+ - * /", 3, usize::MAX),
        "arithmetic takes exactly two operands: write ({name} ({name} a b) c)",
    ),
    Advice::new(Operands("if", 2, 2), "`if` needs both branches: (if test then else)"),
    Advice::new(
        Operands("while", 3, usize::MAX),
        "to repeat several expressions, write (while test (begin expr...))",
    ),
    Advice::to_use(
        "begin",
        CalledCall,
        "parentheses always mean a call; to do several things in order, write (begin expr...)",
    ),
];

/// For a language whose functions all come from the command [`define`](super::define).
pub const FIRST_ORDER_ADVICE: &[Advice] = &[
    Advice::new(
        Name("lambda λ fn"),
        "this language has no `lambda`: write (define name (param...) body)",
    ),
    Advice::new(
        Name("let let* letrec"),
        "this language has no `let`: add a parameter, or write (set name expr)",
    ),
    Advice::new(
        ListForName("define"),
        "here the name stands outside the parentheses: (define name (param...) body)",
    ),
];

/// For a language with no lists, in which 0 is false.
pub const NUMBER_ADVICE: &[Advice] = &[
    Advice::new(Name("#t #true true T #f #false false nil"), "write 1 for true, and 0 for false"),
    Advice::new(
        Name("and or not"),
        "write it with `if`: (and a b) is (if a b 0), and (not a) is (if a 0 1)",
    ),
    Advice::new(Name("cons car cdr list null? quote"), "this language has no lists"),
    Advice::new(Prefix("' `"), "this language has no quoted data"),
    Advice::new(Prefix("\" “ ”"), "there are no strings in this language"),
];

/// For a language with [`lists`](fn@super::lists), in which the empty one is false.
pub const LIST_ADVICE: &[Advice] = &[
    Advice::new(Name("#t #true t true True"), "true is written `T`, and false `nil` or '()"),
    Advice::new(
        Variable("#f #false false False null NIL empty"),
        "false and the empty list are written `nil` or '()",
    ),
    Advice::new(
        Name("and or not"),
        "write it with `if`: (and a b) is (if a b nil), and (not a) is (if a nil T)",
    ),
    Advice::new(
        Name("equal equal?"),
        "(= a b) compares atoms; to compare lists, define a function that recurs on car and cdr",
    ),
    Advice::new(Name("first head"), "write (car list)"),
    Advice::new(Name("rest tail"), "write (cdr list)"),
    Advice::new(Name("null empty? nullp"), "write (null? list)"),
    Advice::new(Name("pair? consp listp"), "write (list? x), which is false for the empty list"),
    Advice::new(
        Name("caar cadr cdar cddr caaar caadr cadar caddr cdaar cdadr cddar cdddr cadddr cddddr"),
        "spell it out, a car for each a and a cdr for each d: (cadr l) is (car (cdr l))",
    ),
    Advice::new(
        DottedPair,
        "a pair is printed with a dot, but not read with one: write (cons 'a 'b)",
    ),
    Advice::new(
        Unquote,
        "a backquote is a plain quote here: build the list, as in (cons 'a (cons x '()))",
    ),
    Advice::new(Name("list"), "write (cons a (cons b '()))"),
    Advice::new(
        Prefix("\" “ ”"),
        "there are no strings: write a symbol, 'hello, or a list of them, '(hello world)",
    ),
    Advice::new(AnyVariable, "for the symbol itself, write '{name}"),
    Advice::new(CalledData, "parentheses always mean a call; to write data, quote it: '(1 2 3)"),
];

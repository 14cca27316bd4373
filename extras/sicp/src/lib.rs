//! The Scheme of Abelson and Sussman's *Structure and Interpretation of Computer Programs*: Kamin's
//! Scheme with Booleans, more numbers, strings, vectors, mutable pairs and streams. Where the book is
//! silent it follows MIT Scheme.

mod arithmetic;
mod characters;
mod cost;
mod eval;
mod forms;
mod fraction;
mod hash;
mod lists;
mod number;
mod numeral;
mod powers;
mod procedures;
mod quasiquote;
mod reader;
mod spelling;
mod stream;
mod table;
mod text;
mod vector;

use kamin_core::{
    Advice, Datum, DatumKind, Dialect, Environment, Library, Pass, Slip, Truth, Value, library,
};

/// The dialect `sicp`.
pub const DIALECT: Dialect = Dialect::new("sicp", install)
    .with_title("SICP Scheme")
    .with_summary("The Scheme of SICP: fractions, strings, mutable pairs and streams")
    .with_extension("scm")
    .with_other_extensions(&["rkt", "ss"])
    .with_telltale(is_telltale)
    .with_example("(map (lambda (n) (/ n 4)) (list 1 2 3.))")
    .with_strategies();

const UNSPECIFIED: &str = "#!unspecific";

const LIBRARY: Library = Library::new(
    "library",
    include_str!("library.scm"),
    "zero? positive? negative? even? odd? abs square cube inc dec 1+ -1+ max min rationalize
     real? complex? boolean? reverse list-tail list-ref last-pair memq memv member assq assv
     assoc map for-each filter fold-left fold-right reduce vector->list list->vector vector-fill!
     string->list list->string string-fill! string-copy stream-car stream-null? stream-ref
     stream-head stream-map stream-filter stream-for-each call-with-current-continuation
     exact inexact identity first second third stream-tail list->stream stream->list hash-table-contains?
     hash-table-ref hash-table-update! hash-table-update!/default hash-table-keys hash-table-values
     hash-table-walk hash-table-size hash-table/put! hash-table/get",
)
.predefined();

/// Checks that were written before the dialect had these names mean the student's functions by them.
const ONCE_FREE: &str = "eval exact inexact identity first second third stream-tail list->stream \
    stream->list string-upcase string-downcase";

const ADVICE: &[Advice] = &[
    Advice::new(
        Slip::Name(
            "define-syntax let-syntax letrec-syntax syntax-rules define-macro define-record-type",
        ),
        "macros are left out of this dialect",
    ),
    Advice::new(
        Slip::Name(
            "open-input-file open-output-file call-with-input-file call-with-output-file \
                with-input-from-file with-output-to-file open-input-string open-output-string \
                call-with-output-string with-output-to-string current-input-port \
                current-output-port close-input-port close-output-port read-char read-line",
        ),
        "ports are left out of this dialect: `read` and `display` use the standard streams",
    ),
    Advice::new(Slip::Operands("display write read", 1, 2), "ports are left out of this dialect"),
    Advice::new(
        Slip::Name(
            "paint einstein wave rogers beside below flip-vert flip-horiz segments->painter draw-line",
        ),
        "the picture language is left out of this dialect",
    ),
    Advice::new(
        Slip::Name("make-rectangular make-polar real-part imag-part magnitude angle"),
        "complex numbers are left out of this dialect",
    ),
    Advice::new(
        Slip::Name("values call-with-values dynamic-wind"),
        "`{name}` is left out of this dialect",
    ),
    Advice::new(Slip::Name("set"), "write (set! name expr)"),
    Advice::new(Slip::Name("print"), "write (display x), and then (newline)"),
];

fn install(env: &mut Environment) {
    env.set_reader(reader::SchemeReader);
    env.set_list_maker(reader::make_list);
    env.set_speller(procedures::spell);
    env.set_truth(Truth::Symbols("#t", "#f"));
    let [yes, no, unspecified] =
        ["#t", "#f", UNSPECIFIED].map(|name| Value::from(env.intern(name)));
    let rules = env.rules_mut();
    (rules.unspecified, rules.hides_unspecified, rules.assigns_only_bound) =
        (unspecified, true, true);
    (rules.has_mutable_pairs, rules.forces_late, rules.frees_names) = (true, true, true);
    rules.pass_names = &[("lazy", Pass::Name), ("lazy-memo", Pass::Need)];
    for (name, value) in
        [("true", yes), ("false", no), ("nil", Value::NIL), ("the-empty-stream", Value::NIL)]
    {
        env.add_constant(name, value);
    }

    forms::install(env);
    stream::install(env);
    eval::install(env);
    env.add_globals(
        kamin_scheme::builtins("cons car cdr null? list call/cc").chain(library::compositions()),
    );
    env.add_globals([library::structural_equal(), library::not(no)]);
    env.add_globals(
        arithmetic::builtins()
            .chain(lists::builtins())
            .chain(procedures::builtins())
            .chain(table::builtins())
            .chain(text::builtins())
            .chain(vector::builtins()),
    );
    env.add_library(LIBRARY);
    ONCE_FREE.split_whitespace().for_each(|name| env.unreserve(name));
    kamin_scheme::use_notation(env);
    let notation = env.notation_mut();
    (notation.vector, notation.has_dots) = ("vector", true);
    env.add_advice([ADVICE]);
}

/// uScheme, whose files also end in `.scm`, has neither of these definitions, and no string or float.
fn is_telltale(form: &Datum) -> bool {
    match form.as_form() {
        Some(("define", [_, _])) => true,
        Some(("define", [header, ..])) if header.as_list().is_some() => true,
        _ => form.parts().any(|part| matches!(part.kind(), DatumKind::Object(_))),
    }
}

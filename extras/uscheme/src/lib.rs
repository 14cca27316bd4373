//! uScheme, from Norman Ramsey's *Programming Languages: Build, Prove, and Compare*: Impcore with
//! symbols, Booleans, lists and closures, and one namespace.

mod forms;
mod record;

use std::ops::Range;

use kamin_core::observe::View;
use kamin_core::{
    Advice, Builtin, Datum, Dialect, Environment, Error, Heap, Library, Reader, Result, Slip, Span,
    Spelling, Token, Truth, Value, library,
};
use kamin_impcore::{BracketReader, Rounding};

/// The dialect `uscheme`.
pub const DIALECT: Dialect = Dialect::new("uscheme", install)
    .with_title("uScheme")
    .with_summary("Ramsey's uScheme: Impcore with lists and closures")
    .with_extension("scm")
    .with_telltale(is_telltale)
    .with_example("(val twice ((curry *) 2)) (map twice '(1 2 3))")
    .with_result_variable("it")
    .with_test_summary(kamin_impcore::test_summary)
    .with_strategies();

const BASIS: Library = Library::new(
    "basis",
    include_str!("basis.scm"),
    "and or atom? equal? != negated max min gcd lcm o curry uncurry length append revapp reverse
     map app filter exists? all? foldr foldl make-alist-pair alist-pair-key alist-pair-attribute
     alist-first-key alist-first-attribute find bind list1 list2 list3 list4 list5 list6 list7
     list8",
)
.predefined()
.unsealed();

const CHARACTERS: [(&str, char); 10] = [
    ("newline", '\n'),
    ("space", ' '),
    ("quotemark", '\''),
    ("semicolon", ';'),
    ("left-round", '('),
    ("right-round", ')'),
    ("left-square", '['),
    ("right-square", ']'),
    ("left-curly", '{'),
    ("right-curly", '}'),
];

const ADVICE: &[Advice] = &[
    Advice::new(Slip::Name("else"), "`cond` has no `else`: write #t"),
    Advice::new(Slip::Name("list"), "write list1, list2 and so on, up to list8"),
    Advice::new(Slip::Name("nil T"), "write '() for the empty list, and #t or #f for a truth"),
    Advice::new(Slip::Prefix("\""), "there are no strings: write a symbol, such as 'done"),
];

fn install(env: &mut Environment) {
    env.set_reader(DataReader);
    env.set_truth(Truth::Symbols("#t", "#f"));
    env.set_speller(spell);
    let no = env.intern("#f").into();
    let rules = env.rules_mut();
    (rules.unspecified, rules.assigns_only_bound, rules.compares_functions) = (no, true, false);
    kamin_impcore::install_forms(env);
    forms::install(env);
    record::install(env);

    env.add_globals(kamin_impcore::arithmetic(Rounding::Down));
    env.add_globals(kamin_impcore::printers());
    env.add_globals(kamin_scheme::builtins("= cons car cdr null? number? error"));
    env.add_globals(library::compositions());
    env.add_globals(predicates(no));
    for (name, character) in CHARACTERS {
        env.add_constant(name, (character as i32).into());
    }
    env.add_library(BASIS);
    kamin_scheme::use_notation(env);
    let notation = env.notation_mut();
    // `define` works only at the top level.
    (notation.definition, notation.recurses_only_in_functions) = ("", true);
    notation.stand_ins = &[("no-answer", "error")];
    env.add_advice([ADVICE]);
}

fn predicates(no: Value) -> [Builtin; 6] {
    let is_boolean = |call: &kamin_core::Call<'_>, value| {
        value == call.truth(true) || value == call.truth(false)
    };
    let function = |usage| {
        Builtin::primitive(usage, "True for a function.", |call, args| {
            Ok(call.truth(call.heap().is_function(args[0])))
        })
    };
    [
        library::not(no),
        Builtin::primitive("(boolean? x)", "True for #t and #f.", move |call, args| {
            Ok(call.truth(is_boolean(call, args[0])))
        }),
        Builtin::primitive("(symbol? x)", "True for a symbol.", move |call, args| {
            Ok(call.truth(args[0].as_symbol().is_some() && !is_boolean(call, args[0])))
        }),
        library::is_pair("(pair? x)"),
        function("(function? x)"),
        function("(procedure? x)"),
    ]
}

fn spell(heap: &Heap, _: View<'_>, value: Value, _: bool) -> Option<Spelling> {
    heap.is_function(value).then(|| Spelling::Text("<function>".to_owned()))
}

fn is_telltale(form: &Datum) -> bool {
    match form.as_form() {
        Some(("define", [name, formals, _])) => {
            name.as_symbol().is_some() && formals.as_list().is_some()
        }
        form => matches!(form, Some(("val" | "record", [_, _]) | ("use", [_]))),
    }
}

/// Impcore's reader, with `'datum`, `#t` and `#f`.
struct DataReader;

impl Reader for DataReader {
    fn token(&self, text: &str, state: &mut u32) -> Option<(Token, Range<usize>)> {
        BracketReader.token(text, state)
    }

    fn list(&self, open: char, items: Vec<Datum>, close: char, span: Span) -> Result<Datum> {
        BracketReader.list(open, items, close, span)
    }

    fn is_literal(&self, name: &str) -> bool {
        matches!(name, "#t" | "#f")
    }

    fn is_prefix(&self, mark: char) -> bool {
        mark == '\''
    }

    fn atom(&self, word: &str, span: Span) -> Result<Datum> {
        if word == "." {
            return Err(
                Error::message("a lone `.` cannot be read").with_help("make a pair with `cons`")
            );
        }
        BracketReader.atom(word, span)
    }
}

//! Where the operands have values and nothing is assigned, every strategy gives the eager answer. That is
//! checked for each built-in and library function of each dialect that has strategies.

use kamin_core::{
    Datum, Dialect, Interpreter, Parsed, Pass, Scope, Settings, SourceId, Span, Strategy,
};
use kamin_tools::reduce::Order;
use proptest::prelude::{Rng, RngExt};
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::support::outcomes::Printed;
use crate::support::run;
use crate::support::table::{choices, function_names, with_libraries};

/// These have no eager answer, or one that is meant to depend on the strategy or on earlier calls.
const LEFT_OUT: &str = "error from iterate repeat random runtime";
/// How many calls of each function are kept for each number of operands, and how many are tried at most.
const CALLS_KEPT: usize = 5;
const CALLS_TRIED: usize = 1000;

/// The definitions that the operands need, and the operands, one on a line. The globals have names that a
/// library's parameters are likely to have, so that any capture shows.
fn material(dialect: &str) -> (&'static str, &'static str) {
    match dialect {
        "basic" => ("(set n 4)", "0\n(+ n 1)\nn\n(- 0 3)"),
        "impcore" => ("(val n 4)", "0\n(+ n 1)\nn\n(- 0 3)"),
        "scheme" => (
            "(define f 3) (define items (list 7 (+ 4 4))) (define count 1)",
            "(+ 1 1)\ncount\nitems\nnil\n(list (+ 1 2) f 1)\n(cons (list (+ 1 1) f) (list (list f 0)))
             (var (+ 1 1))\n(lambda (a) (+ a f))\n(lambda (a) (< a (car items)))\n(lambda (a b) (cons a b))
             +\ncar\n(car (list 'a))\n(lambda (k) (+ 1 (k f)))",
        ),
        "uscheme" => (
            "(val f 3) (val l (list2 7 (+ 4 4))) (val x 1)",
            "(+ 1 1)\nx\nl\n'()\n(list3 (+ 1 2) f 1)\n(cons (list2 (+ 1 1) f) (list1 (list2 f 0)))\n(= 1 1)
             (lambda (a) (+ a f))\n(lambda (a) (< a (car l)))\n(lambda (a b) (cons a b))\n+\ncar
             (list4 (list4 l l l l) l (list2 l l) l)\n(list1 (list1 (list2 l l)))\n(list2 x (list1 (list1 l)))
             (cons (list4 x l x l) l)",
        ),
        _ => (
            "(define f 3) (define l (list 7 (+ 4 4))) (define key 1) (define n 2)
             (define (table) (define it (make-equal-hash-table)) (fill it))
             (define (fill (it eager))
               (hash-table-set! it (list (+ 3 4) 8) (list (+ 1 1))) (hash-table-set! it 1 2) it)",
            "(+ 1 1)\n(- 1 1)\nkey\n(/ 1 2)\nl\n'()\n(list (+ 1 2) f 1)\n(list (cons (+ 0 1) f) (list (* 1 2) l))
             (list (string-ref \"a\" 0) #\\b)\n(list '+ (+ 1 1) (list '* 'f n))\n(list (= 1 2))\n(string #\\1 #\\2)
             (integer->char 97)\n(car '(a))\n(vector (+ 1 1) l 0)\n(cons (+ 1 1) (delay (cons-stream f '())))
             (cons-stream l (cons-stream n '()))\n(delay (list f))\n(table)\nuser-initial-environment
             (lambda () f)\n(lambda (a) (list a f l))\n(lambda (a b) (cons a (list key b)))\n(lambda all all)
             +\nnot\ndisplay\n(let ((a (list l l l l))) (let ((b (list a a a a))) (list b b (list b b) b)))
             (let ((a (list l l l l))) (let ((b (cons a a))) (cons (cons b b) (cons b b))))",
        ),
    }
}

/// One way to run: under some settings, and perhaps with a strategy on every operand of a constructor.
#[derive(Clone, Copy, Debug, Default)]
struct Way {
    settings: Settings,
    constructors: Option<Pass>,
}

fn ways() -> Vec<Way> {
    let mut ways = Vec::new();
    for (&pass, &scope) in Pass::ALL.iter().flat_map(|it| Scope::ALL.iter().map(move |s| (it, s))) {
        let mut settings = Settings::default();
        (settings.pass, settings.scope) = (pass, scope);
        ways.push(Way { settings, constructors: None });
    }
    let wholly_lazy = [Order::Need, Order::Normal].map(Order::settings);
    ways.extend(wholly_lazy.map(|settings| Way { settings, constructors: None }));
    let lazy_pairs = [Pass::Need, Pass::Name].map(Some);
    ways.extend(lazy_pairs.map(|constructors| Way { constructors, ..Way::default() }));
    ways
}

struct Runner {
    interpreter: Interpreter,
    printed: Printed,
    way: Way,
    sources: u32,
}

impl Runner {
    fn new(dialect: Dialect, way: Way) -> Self {
        let (mut settings, printed) = (way.settings, Printed::default());
        (settings.max_steps, settings.force) = (Some(20_000), 10_000);
        let interpreter = with_libraries(dialect, settings, printed.clone());
        let mut runner = Self { interpreter, printed, way, sources: 0 };
        let libraries = runner.interpreter.environment().libraries();
        for (source, text) in Vec::from_iter(libraries.map(|(source, it)| (source, it.text))) {
            runner.read(source, text);
        }
        runner.answer(material(dialect.name).0).unwrap();
        runner
    }

    /// The forms of `text`, whose constructors have been given their strategy.
    fn read(&mut self, source: SourceId, text: &str) -> Vec<Datum> {
        let parsed = self.interpreter.parser(source).read_all(text);
        let form =
            |(parsed, _)| if let Parsed::Form(form) = parsed { form } else { panic!("{text}") };
        let forms: Vec<Datum> = parsed.map(form).collect();
        let calls = forms.iter().flat_map(Datum::parts).filter_map(Datum::as_form);
        let constructors = calls.filter(|(name, _)| ["cons", "list"].contains(name));
        let places: Vec<Span> = constructors.flat_map(|(_, all)| all).map(Datum::span).collect();
        for (place, pass) in places.into_iter().filter_map(|it| Some(it).zip(self.way.constructors))
        {
            self.interpreter.impose(place, Strategy::Pass(pass));
        }
        forms
    }

    /// What `text` prints, and then its last value, forced whole.
    fn answer(&mut self, text: &str) -> Result<String, String> {
        self.sources += 1;
        self.printed.take();
        let forms = self.read(SourceId(self.sources), text);
        let interpreter = &mut self.interpreter;
        let last = forms.iter().try_fold(None, |_, form| interpreter.eval(form).map(Some));
        let value = last.map_err(|error| error.to_string())?.unwrap();
        interpreter.print(&value).map_err(|error| error.to_string())?;
        Ok(self.printed.take())
    }
}

/// Some calls of the function `name` that have an eager answer, each with that answer.
fn calls_of(
    name: &str,
    operands: &[&str],
    eager: &mut Runner,
    random: &mut TestRng,
) -> Vec<(String, String)> {
    let mut calls = Vec::new();
    for count in 0..=8 {
        let mut pick = || operands[random.random_range(0..operands.len())];
        let mut tries: Vec<Vec<&str>> = match operands.len().checked_pow(count) {
            Some(..=CALLS_TRIED) => choices(operands, count).collect(),
            // A function that changes data takes few of the operands, so all must be tried.
            _ if count == 3 && name.ends_with('!') => choices(operands, count).collect(),
            _ => (0..CALLS_TRIED).map(|_| (0..count).map(|_| pick()).collect()).collect(),
        };
        tries.sort_by_cached_key(|_| random.next_u32());
        let mut kept = 0;
        for chosen in tries {
            let mut call = format!("({name} {})", chosen.join(" "));
            match eager.answer(&call) {
                Err(error)
                    if error.starts_with(&format!("`{name}` expected"))
                        && error.contains("operand") =>
                {
                    break;
                }
                Err(_) => continue,
                Ok(mut answer) => {
                    // A function that is given back is called too, as far as that has an answer.
                    while let Some((longer, result)) = [" 1", " 1 2"].iter().find_map(|more| {
                        let longer = format!("({call}{more})");
                        eager.answer(&longer).ok().map(|result| (longer, result))
                    }) {
                        (call, answer) = (longer, result);
                    }
                    calls.push((call, answer));
                }
            }
            kept += 1;
            if kept == if count <= 2 { 3 * CALLS_KEPT } else { CALLS_KEPT } {
                break;
            }
        }
        if count >= 4 && !calls.is_empty() {
            break;
        }
    }
    calls
}

fn check_every_function_of(dialect: Dialect) -> Vec<String> {
    let operands: Vec<&str> = material(dialect.name).1.lines().map(str::trim).collect();
    let mut random = TestRng::from_seed(RngAlgorithm::ChaCha, &[90; 32]);
    let (mut faults, mut eager) = (Vec::new(), Runner::new(dialect, Way::default()));
    let mut others: Vec<Runner> = ways().into_iter().map(|way| Runner::new(dialect, way)).collect();
    let view = eager.interpreter.view();
    let changes_data = |name: &String| {
        let builtin = view.global(name).and_then(|it| view.builtin(it));
        name.ends_with('!')
            || builtin.is_some_and(|it| it.role() == Some(kamin_core::Role::Mutates))
    };
    let (mutators, pure): (Vec<_>, Vec<_>) =
        function_names(dialect).into_iter().partition(changes_data);
    // What changes data gets no global as its first operand, so that later calls find those as they were.
    let fresh: Vec<&str> = operands.iter().copied().filter(|it| it.len() > 5).collect();
    let all = pure.iter().map(|it| (it, &operands)).chain(mutators.iter().map(|it| (it, &fresh)));
    for (name, operands) in all.filter(|(name, _)| !LEFT_OUT.split(' ').any(|it| it == *name)) {
        let calls = calls_of(name, operands, &mut eager, &mut random);
        if calls.is_empty() {
            faults.push(format!("no operands suit `{name}` in {}: add some", dialect.name));
        }
        for (call, expected) in calls {
            let mut wrong = others.iter_mut().filter_map(|other| {
                let (answer, Way { settings, constructors }) = (other.answer(&call), other.way);
                // By name nothing is remembered, so a list that has been forced still prints `...`.
                let is_right = answer.as_ref().is_ok_and(|it| {
                    *it == expected || (constructors == Some(Pass::Name) && it.contains("..."))
                });
                let way = (settings.pass, settings.scope, settings.is_wholly_lazy, constructors);
                (!is_right)
                    .then(|| format!("{call} gives {answer:?}, not {expected:?}, under {way:?}"))
            });
            faults.extend(wrong.next());
        }
    }
    faults
}

#[test]
fn every_function_gives_the_eager_answer_under_every_strategy() {
    let dialects = kamin::DIALECTS.iter().filter(|dialect| dialect.has_strategies);
    let faults: Vec<String> = dialects.flat_map(|&it| check_every_function_of(it)).collect();
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n"));
}

#[test]
fn a_call_through_apply_follows_its_parameters() {
    let program = "(define (f a b) (set-car! a 9)) (define l (list 1))
        (for-each f (list l) '(0)) (apply f l '(0)) (display l)";
    run("kamin-sicp -q --pass value", program).gives(0, "(1)");
    run("kamin-sicp -q --pass value --collect-always", program).gives(0, "(1)");
    let declared = "(define (f (a value) b) (set-car! a 8) (set-car! b 9))
        (define both (list (list 1) (list 2))) (apply f both) (display both)";
    run("kamin-sicp -q", declared).gives(0, "((1) (9))");
    let unused = "(apply (lambda (a b) a) (list (+ 1 2) (/ 1 0)))";
    assert_eq!(
        run("kamin reduce --dialect sicp --order need", unused).out.lines().last(),
        Some("3")
    );
    run("kamin reduce --dialect sicp --order need", "(apply - 9 (list (+ 1 2) 4))")
        .prints(&["(- 9 (+ 1 2) 4)\n(- 9 3 4)\n2\n"]);
}

#[test]
fn a_part_by_name_is_evaluated_again_for_each_built_in_that_needs_it() {
    let program = "(define l (cons 1 (begin (display 'x) '(2))))\n(list (length l) (length l))";
    let rows = &run("kamin compare --json --with sicp+name@1:19", program).json()["rows"];
    let result = &rows[1]["results"][0];
    assert_eq!((&result["value"], &result["output"]), (&"(2 2)".into(), &"xx".into()));
}

#[test]
fn a_record_is_told_with_none_of_its_fields_forced() {
    let program = "(record box [w h]) (box-w (list3 (car '(make-box)) (+ 1 2) (/ 1 0)))";
    assert_eq!(
        run("kamin reduce --dialect uscheme --order need", program).out.lines().last(),
        Some("3")
    );
}

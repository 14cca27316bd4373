//! `kamin reduce`.

use std::cell::RefCell;
use std::rc::Rc;

use expect_test::expect;
use kamin_core::observe::{Event, Observer, View};
use kamin_core::{Dialect, Interpreter, Settings};
use kamin_tools::reduce::Order;
use proptest::prelude::*;

use crate::support::for_all;
use crate::support::generator::definitions_and_form;
use crate::support::run;

fn last_line(order: &str, program: &str) -> String {
    let run = run(&format!("kamin reduce --order {order}"), program);
    assert_eq!(run.status, Some(0), "{program}\n{}", run.err);
    run.out.lines().last().unwrap().to_owned()
}

/// Each term of `text` on one line. Those of a call that a library has made are left out.
fn terms(text: &str) -> Vec<String> {
    let outside: Vec<&str> = text.lines().filter(|line| !line.starts_with('|')).collect();
    outside.join("\n").replace("\n ", " ").lines().map(str::to_owned).collect()
}

#[test]
fn the_two_orders_take_different_ways() {
    let program = "(define (double x) (+ x x)) (set n 2) (double (* n 3))";
    run("kamin reduce", program).shows(expect![[r#"
        (double (* n 3))
        (double (* 2 3))
        (double 6)
        (+ 6 6)
        12
    "#]]);
    run("kamin reduce --order normal", program).shows(expect![[r#"
        (double (* n 3))
        (+ (* n 3) (* n 3))
        (+ (* 2 3) (* n 3))
        (+ 6 (* n 3))
        (+ 6 (* 2 3))
        (+ 6 6)
        12
    "#]]);
}

#[test]
fn only_normal_order_skips_an_unused_operand() {
    assert_eq!(last_line("normal", "((lambda (x) 1) (/ 1 0))"), "1");
    run("kamin reduce", "((lambda (x) 1) (/ 1 0)) 2")
        .gives(1, "((lambda (x) 1) (/ 1 0))\n2\n")
        .says(&["division by zero", "stdin:1:1"]);
}

#[test]
fn substitution_never_captures() {
    let cases = [
        ("(set y 1) (((lambda (x) (lambda (y) (+ x y))) y) 10)", "11"),
        ("(set y 1) (set y1 5) (((lambda (x) (lambda (y) (+ x (+ y y1)))) y) 10)", "16"),
        ("(((lambda (f) (lambda (+) (f + 1))) +) 2)", "3"),
        ("(set y 1) ((lambda (x) (let ((y 10)) (+ x y))) y)", "11"),
        ("(define (f) 1) ((lambda (x) (letrec ((f (lambda () 10))) (+ (x) (f)))) f)", "11"),
        ("((lambda (x) (list 'x x)) 1)", "'(x 1)"),
        ("((lambda (lambda) (lambda 1 2)) +)", "3"),
    ];
    for (program, value) in cases {
        assert_eq!(
            [last_line("normal", program), last_line("applicative", program)],
            [value, value],
            "{program}"
        );
    }
}

#[test]
fn a_definition_keeps_the_function_that_it_was_given() {
    assert_eq!(last_line("applicative", "(define (f) 1) (set g f) (define (f) 2) (g)"), "1");
    assert_eq!(
        last_line("applicative", "(set old +) (set + *) (list (old 2 3) (+ 2 3))"),
        "'(5 6)"
    );
}

#[test]
fn by_need_a_shared_operand_stands_once() {
    let program = "(define (f x y) (+ x (* x y))) (f (* 2 3) (+ 1 1))";
    run("kamin reduce --order need", program).shows(expect![[r#"
        (f (* 2 3) (+ 1 1))
        (let ((x (* 2 3))) (+ x (* x (+ 1 1))))
        (+ 6 (* 6 (+ 1 1)))
        (+ 6 (* 6 2))
        (+ 6 12)
        18
    "#]]);
}

#[test]
fn a_lazy_answer_is_forced_all_the_way() {
    for order in ["normal", "need"] {
        assert_eq!(last_line(order, "(use prelude) (take 2 (map abs (from -1)))"), "'(1 0)");
        assert_eq!(last_line(order, "(define ones (cons 1 ones)) (car (cdr ones))"), "1");
        assert_eq!(
            last_line(order, "(define (f x) (list x (cons x car))) (f (+ 1 2))"),
            "(cons 3 (cons (cons 3 car) '()))"
        );
    }
}

#[test]
fn local_definitions_stay_local_and_are_evaluated_once() {
    let program = "(define (f n) (define a (* n n)) (+ a a)) (f 3)";
    run("kamin reduce", program).shows(expect![[r#"
        (f 3)
        (let () (define a (* 3 3)) (+ a a))
        (let () (define a 9) (+ a a))
        (+ 9 9)
        18
    "#]]);
    let adder = "(define (adder n) (define k n) (lambda (x) (+ x k))) (define add1 (adder 1)) (define k 100) (add1 5)";
    assert_eq!(["applicative", "normal", "need"].map(|order| last_line(order, adder)), ["6"; 3]);
    run("kamin reduce", "(define (g) k) (define (f) (define k 1) (g)) (f)")
        .says(&["unknown variable `k`"]);
}

/// Notes each operation on numbers.
struct Arithmetic(Rc<RefCell<Vec<String>>>);

impl Observer for Arithmetic {
    fn observe(&mut self, event: Event, view: View<'_>) -> kamin_core::Result<()> {
        if let (Event::Step, Some((function, arguments))) = (event, view.application())
            && let Some(builtin) = view.builtin(function).filter(|builtin| {
                builtin.usage().ends_with("m n)") || "+-*".contains(builtin.name())
            })
        {
            let arguments: Vec<String> =
                arguments.iter().map(|&value| view.show(value, 99)).collect();
            self.0.borrow_mut().push(format!("{} {arguments:?}", builtin.name()));
        }
        Ok(())
    }
}

/// The value of `form` after `definitions`, and the arithmetic that it takes.
fn on_the_machine(
    dialect: Dialect,
    settings: Settings,
    definitions: &str,
    form: &str,
) -> Option<(String, Vec<String>)> {
    let (mut scheme, done) = (Interpreter::new(dialect, settings, std::io::sink()), Rc::default());
    scheme.eval_text(definitions).unwrap();
    scheme.set_observer(Some(Box::new(Arithmetic(Rc::clone(&done)))));
    // The space keeps `#!unspecific` from being the first line of a script.
    let value = scheme.eval_text(&format!(" {form}")).ok()?;
    Some((scheme.show(&value, 999), done.take()))
}

const CASES: u32 = 150;

#[test]
fn every_line_gives_the_forms_value_by_the_rest_of_its_arithmetic() {
    let inputs = prop::collection::vec(any::<u8>(), 5..60);
    for_all(CASES, inputs, |choices| {
        let (definitions, form) = definitions_and_form("scheme", &choices);
        for &(name, _, order) in Order::CHOICES {
            let mut settings = order.settings();
            settings.max_steps = Some(1500);
            let Some((value, arithmetic)) =
                on_the_machine(kamin_scheme::DIALECT, settings, &definitions, &form)
            else {
                continue;
            };
            let lines =
                run(&format!("kamin reduce --order {name}"), format!("{definitions} {form}")).out;
            prop_assert_eq!(terms(&lines).pop(), Some(value.clone()), "{} in {} order", form, name);
            settings.max_steps = Some(50_000);
            // What `match` takes out of a pair is shared, which a line that is run by name cannot say.
            let shares_more = order == Order::Normal && lines.contains("match");
            let mut left = arithmetic.len();
            // An abbreviated term cannot be run.
            for line in terms(&lines).iter().filter(|line| !line.contains('…')) {
                let (its_value, rest) =
                    on_the_machine(kamin_scheme::DIALECT, settings, &definitions, line)
                        .unwrap_or_default();
                let does_the_rest = arithmetic.ends_with(&rest) && rest.len() <= left;
                let context = format!("{line}\nin {name} order, after {definitions}:\n{lines}");
                prop_assert!(its_value == value && (shares_more || does_the_rest), "{}", context);
                left = rest.len();
            }
        }
        Ok(())
    });
}

#[test]
fn in_the_textbooks_dialects_every_line_gives_the_value_and_no_arithmetic_is_skipped() {
    let dialects = [kamin_sicp::DIALECT, kamin_impcore::DIALECT, kamin_uscheme::DIALECT];
    let inputs = (0..dialects.len(), prop::collection::vec(any::<u8>(), 5..60));
    for_all(CASES, inputs, |(index, choices)| {
        let dialect = dialects[index];
        let (definitions, form) = definitions_and_form(dialect.name, &choices);
        for &(name, _, order) in Order::CHOICES {
            let mut settings = order.settings();
            settings.max_steps = Some(1000);
            let Some((value, arithmetic)) = on_the_machine(dialect, settings, &definitions, &form)
            else {
                continue;
            };
            let command = format!("kamin reduce --dialect {} --order {name}", dialect.name);
            let lines = run(&command, format!("{definitions} {form}")).out;
            settings.max_steps = Some(500_000);
            // A thunk that is written twice is reduced in both places at once.
            let has_copies = (dialect.name, order) == ("impcore", Order::Need)
                || lines.contains("delay")
                || lines.contains("stream");
            // No line can say that a built-in is part of the way along a lazy list.
            let walks =
                ["length", "apply", ",@", "equal?", "box"].iter().any(|word| form.contains(word));
            let has_gaps = (walks && order != Order::Applicative) || lines.contains('…');
            let mut left = arithmetic.len();
            for line in terms(&lines).iter().filter(|line| !line.contains('…')) {
                let (its_value, rest) =
                    on_the_machine(dialect, settings, &definitions, line).unwrap_or_default();
                let is_next =
                    arithmetic.ends_with(&rest) && (rest.len()..=rest.len() + 1).contains(&left);
                let context = format!(
                    "{line}\ngives {its_value}, and not {value}, in\n{command} -e \"{form}\""
                );
                prop_assert!(
                    its_value == value && (has_copies || has_gaps || is_next),
                    "{}",
                    context
                );
                left = rest.len();
            }
            prop_assert!(
                has_gaps || lines.lines().count() > arithmetic.len(),
                "{}:\n{}",
                command,
                form
            );
        }
        Ok(())
    });
}

#[test]
fn mutation_is_explained() {
    for form in ["((lambda (x) (set x 1)) 0)", "(while T 1)", "(var 1)"] {
        run("kamin reduce", form).says(&["mutation", "substitution model cannot show"]);
    }
}

#[test]
fn steps_and_size_are_bounded() {
    let omega = "((lambda (x) (x x)) (lambda (x) (x x)))";
    run("kamin reduce --max-steps 2", omega)
        .gives(1, &format!("{omega}\n").repeat(3))
        .says(&["--max-steps"]);
    let deep = format!("{}0{}", "(f ".repeat(9000), ")".repeat(9000));
    for program in ["(define (f x) (f (+ x x))) (f 1)", "(define (f) (car (f))) (f)", &deep] {
        run("kamin reduce --order normal", program).says(&["too large"]);
    }
}

#[test]
fn a_parameter_keeps_its_own_strategy() {
    let steps = |pass: &str, lines: &str| {
        let program = format!("(set x 1) (define (f (a {pass})) (+ a a)) (f x)");
        run("kamin reduce", program).gives(0, lines);
    };
    steps("value-result", "(f x)\n(f 1)\n(+ 1 1)\n2\n");
    steps("reference", "(f x)\n(+ x x)\n(+ 1 x)\n(+ 1 1)\n2\n");
    steps("name", "(f x)\n(+ x x)\n(+ 1 x)\n(+ 1 1)\n2\n");
}

#[test]
fn a_textbooks_derived_forms_are_written_in_its_own_words() {
    let steps =
        |flags: &str, program: &str| run(&format!("kamin reduce --dialect {flags}"), program);
    steps("sicp", "(define value 1) (case value ((0) value))")
        .prints(&["(let ((value1 value)) (cond ((eqv? value1 '0) value)))"]);
    steps("sicp", "(do ((n 0 (+ n 1))) ((= n 1) n))").prints(&["(loop 0))"]);
    steps("sicp", "(vector-ref #(1 2) (+ 0 1))").prints(&["(vector-ref #(1 2) 1)"]);
    steps("sicp", "(stream-cdr (cons-stream (+ 1 1) (* 2 2)))")
        .prints(&["(stream-cdr (cons-stream 2 (* 2 2)))\n(* 2 2)\n4"]);
    steps("sicp --order need", "(length (cons 1 (cons 2 (list))))").prints(&["\n2\n"]);
    steps("uscheme", "(cond [(< 2 1) 1] [#t 2])").prints(&["(if (< 2 1) 1 2)\n(if #f 1 2)\n2"]);
    steps("impcore --order need", "(define f (x) (+ x x)) (f (* 2 3))")
        .gives(0, "(f (* 2 3))\n(+ (* 2 3) (* 2 3))\n(+ 6 6)\n12\n");
}

#[test]
fn a_check_is_rewritten_where_it_stands_after_the_definitions() {
    let program =
        "(check-expect (twice 2) (+ 1 3)) (check-assert (< 1 2)) (check-error (twice (/ 1 0)))
        (check-within (twice 1) 3 (+ 1 1)) (check-output (display (twice 1)) \"2\")
        (define (twice x) (* 2 x)) (twice 5) quit";
    run("kamin reduce --dialect sicp", program).shows(expect![[r#"
        (twice 5)
        (* 2 5)
        10
        (check-expect (twice 2) (+ 1 3))
        (check-expect (* 2 2) (+ 1 3))
        (check-expect 4 (+ 1 3))
        (check-expect 4 4)
        ; passed
        (check-assert (< 1 2))
        (check-assert #t)
        ; passed
        (check-error (twice (/ 1 0)))
        ; passed, with the error: division by zero
        (check-within (twice 1) 3 (+ 1 1))
        (check-within (* 2 1) 3 (+ 1 1))
        (check-within 2 3 (+ 1 1))
        (check-within 2 3 2)
        ; passed
        (check-output (display (twice 1)) "2")
        (check-output (display (* 2 1)) "2")
        (check-output (display 2) "2")
        (check-output #!unspecific "2")
        ; passed
    "#]]);
}

#[test]
fn a_check_has_the_verdict_of_a_run_in_every_dialect_and_order() {
    let checks = [
        ("(check-expect (+ 1 2) 3)", true),
        ("(check-expect (+ 1 2) 4)", false),
        ("(check-expect 1 (/ 1 0))", false),
        ("(check-assert (< 2 1))", false),
        ("(check-error (/ 1 0))", true),
        ("(check-error 1)", false),
        ("(check-within 1 2 1)", true),
        ("(check-within 1 2 (- 0 1))", false),
    ];
    for dialect in kamin::DIALECTS.iter().filter(|dialect| dialect.has_strategies) {
        for &(order, ..) in Order::CHOICES {
            let program = checks.map(|(check, _)| check).join(" ");
            let run =
                run(&format!("kamin reduce --dialect {} --order {order}", dialect.name), program);
            let verdicts = run.out.lines().filter(|line| line.starts_with(';'));
            let passes: Vec<bool> = verdicts.map(|line| line.starts_with("; passed")).collect();
            assert_eq!(passes, checks.map(|(_, passes)| passes), "{}: {run:?}", dialect.name);
            assert_eq!(run.says(&["expected: 4", "found: 3"]).status, Some(1));
        }
    }
}

#[test]
fn only_a_check_that_compares_forces_a_lazy_list() {
    let program = "(check-expect (cons (+ 1 2) nil) '(3)) (check-assert (cons 1 (/ 1 0)))";
    run("kamin reduce --order need", program).shows(expect![[r#"
        (check-expect (cons (+ 1 2) nil) '(3))
        (check-expect (cons 3 nil) '(3))
        (check-expect '(3) '(3))
        ; passed
        (check-assert (cons 1 (/ 1 0)))
        ; passed
    "#]]);
}

#[test]
fn a_limit_of_the_model_is_not_the_error_that_a_check_wants() {
    for subject in ["(spin)", "((lambda (x) (set x 1)) 0)"] {
        let program = format!("(define (spin) (spin)) (check-error {subject}) (check-assert T)");
        let run = run("kamin reduce --max-steps 9", program);
        assert_eq!(run.prints(&["; not checked", "; passed"]).status, Some(1));
        assert_eq!(run.out.matches("; passed").count(), 1);
    }
    let endless = "(define (from n) (lcons n (from (+ n 1)))) (check-expect (from 0) (from 0))";
    run("kamin reduce --max-steps 9", endless).prints(&["; not checked"]);
    run("kamin reduce", "(check-expect 1)").gives(1, "").says(&["write it as"]);
}

#[test]
fn a_function_of_a_library_is_one_step() {
    let program = "(define (twice x) (* 2 x)) (+ 1 (length (map twice '(1 2))))";
    run("kamin reduce --dialect sicp", program).shows(expect![[r#"
        (+ 1 (length (map twice '(1 2))))
        | (twice 1)
        | (* 2 1)
        | 2
        | (twice 2)
        | (* 2 2)
        | 4
        (+ 1 (length '(2 4)))
        (+ 1 2)
        3
    "#]]);
    assert!(run("kamin reduce --dialect sicp --insides", program).out.contains("%map"));
    let stream = "(define (from n) (cons-stream n (from (+ n 1)))) (stream-ref (stream-map square (from 1)) 1)";
    run("kamin reduce --dialect sicp", stream).shows(expect![[r#"
        (stream-ref (stream-map square (from 1)) 1)
        (stream-ref (stream-map square (cons-stream 1 (from (+ 1 1)))) 1)
        (stream-ref (cons-stream 1 …) 1)
        | (from (+ 1 1))
        | (from 2)
        | (cons-stream 2 (from (+ 2 1)))
        4
    "#]]);
}

#[test]
fn a_long_term_is_indented_and_a_very_long_one_abbreviated() {
    let program = "(define (sum n) (if (= n 0) 0 (+ (* n 1000001) (sum (- n 1))))) (sum 150)";
    let run = run("kamin reduce", program);
    assert_eq!(run.out.lines().last(), Some("11325011325"));
    assert!(run.out.lines().all(|line| line.chars().count() <= 240), "{}", run.out);
    assert!(run.out.contains("\n  (+ ") && run.out.contains('…'));
}

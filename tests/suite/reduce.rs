//! `kamin reduce`.

use crate::support::generator::{Features, program};
use crate::support::run;

fn last_line(order: &str, program: &str) -> String {
    let run = run(&format!("kamin reduce --order {order}"), program);
    assert_eq!(run.status, Some(0), "{program}\n{}", run.err);
    run.out.lines().last().unwrap().to_owned()
}

#[test]
fn the_two_orders_take_different_ways() {
    let program = "(define (double x) (+ x x)) (set n 2) (double (* n 3))";
    run("kamin reduce", program)
        .gives(0, "(double (* n 3))\n(double (* 2 3))\n(double 6)\n(+ 6 6)\n12\n");
    let normal = "(double (* n 3))\n(+ (* n 3) (* n 3))\n(+ (* 2 3) (* n 3))\n(+ 6 (* n 3))\n(+ 6 (* 2 3))\n(+ 6 6)\n12\n";
    run("kamin reduce --order normal", program).gives(0, normal);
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
fn pure_programs_reduce_to_what_the_machine_gives() {
    for seed in 1..25_u32 {
        let choices: Vec<u8> = (0..40)
            .map(|index| {
                (seed.wrapping_mul(2_654_435_761).wrapping_mul(index * index + 1) >> 13) as u8
            })
            .collect();
        let text = program(&choices, Features::Pure).replace("times 150", "times 2");
        let machine = run("kamin-scheme", &text).out;
        assert_eq!(last_line("applicative", &text), machine.lines().last().unwrap(), "{text}");
    }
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

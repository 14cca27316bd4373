//! The public API of `kamin-core`, as an embedding program uses it.

use std::io::sink;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use kamin_core::{Datum, ErrorKind, Interpreter, Parsed, Pass, Scope, Settings, SourceId};

fn scheme() -> Interpreter {
    Interpreter::new(kamin_scheme::DIALECT, Settings::default(), sink())
}

#[test]
fn a_handle_survives_collections() {
    let mut scheme = scheme();
    let kept = scheme.eval_text("(list 1 (list 99999999999999999999))").unwrap();
    scheme
        .eval_text("(define (churn n) (if (= n 0) 0 (churn (car (list (- n 1)))))) (churn 100000)")
        .unwrap();
    assert_eq!(scheme.show(&kept, 80), "(1 (99999999999999999999))");
}

#[test]
fn interpreters_share_nothing() {
    let (mut one, mut other) = (scheme(), scheme());
    let value = one.eval_text("(set x '(1))").unwrap();
    assert!(matches!(other.eval_text("x").unwrap_err().kind(), ErrorKind::Unbound { .. }));
    assert!(other.print(&value).is_err());
}

#[test]
fn an_interrupted_thunk_can_be_forced_again() {
    let (mut scheme, flag) = (scheme(), Arc::new(AtomicBool::new(false)));
    scheme.set_interrupt(flag.clone());
    scheme.eval_text("(set busy T) (set l (lcons (begin (while busy 0) 5) nil))").unwrap();
    let error = std::thread::scope(|scope| {
        scope.spawn(|| {
            std::thread::sleep(std::time::Duration::from_millis(20));
            flag.store(true, Ordering::Relaxed);
        });
        scheme.eval_text("(car l)").unwrap_err()
    });
    assert!(matches!(error.kind(), ErrorKind::Interrupted));
    flag.store(false, Ordering::Relaxed);
    let value = scheme.eval_text("(set busy nil) (car l)").unwrap();
    assert_eq!(scheme.integer(&value), Some(5));
}

#[test]
fn closures_outlive_any_change_of_strategy() {
    let strategies =
        || Pass::ALL.iter().flat_map(|&pass| Scope::ALL.iter().map(move |&scope| (pass, scope)));
    for made_under in strategies() {
        let (mut scheme, mut settings) = (scheme(), Settings::default());
        (settings.pass, settings.scope) = made_under;
        scheme.configure(settings);
        scheme.eval_text("(define (adder n) (lambda (m) (let ((sum (+ m n))) sum)))").unwrap();
        scheme.eval_text("(set n 3) (set add (adder (+ 1 2)))").unwrap();
        for used_under in strategies() {
            (settings.pass, settings.scope) = used_under;
            scheme.configure(settings);
            let value = scheme.eval_text("(add 1) (add 2) (add (* 2 2))").unwrap();
            assert_eq!(scheme.integer(&value), Some(7), "{made_under:?}, then {used_under:?}");
        }
    }
}

fn form(interpreter: &Interpreter, text: &str) -> Datum {
    let mut parser = interpreter.parser(SourceId::default());
    parser.feed(text);
    let Some(Parsed::Form(form)) = parser.next() else { panic!("{text} is not a form") };
    form
}

#[test]
fn a_form_run_in_slices_does_what_it_does_at_one_go() {
    let mut scheme = scheme();
    scheme.eval_text("(define (upto n) (if (= n 0) nil (cons n (upto (- n 1)))))").unwrap();
    let form = form(&scheme, "(car (cdr (upto 20000)))");
    let runs = [1, 7, u64::MAX].map(|slice| {
        scheme.start(&form);
        let mut pauses = 0;
        let value = loop {
            match scheme.advance(slice).unwrap() {
                Some(value) => break value,
                None => pauses += 1,
            }
            assert_eq!(scheme.stats().steps, pauses * slice);
        };
        (scheme.integer(&value), scheme.stats())
    });
    assert_eq!(runs, [(Some(19999), runs[0].1); 3]);
    assert!(scheme.advance(1).is_err());
}

#[test]
fn a_paused_form_can_be_looked_at_and_abandoned() {
    let mut scheme = scheme();
    scheme.eval_text("(set busy T) (set l (lcons (begin (while busy 0) 5) nil))").unwrap();
    scheme.start(&form(&scheme, "(+ 1 (car l))"));
    assert!(scheme.advance(1000).unwrap().is_none());
    assert_eq!(scheme.view().pending().last().unwrap().site.to_string(), "(+ 1 (car l))");
    let value = scheme.eval_text("(set busy nil) (car l)").unwrap();
    assert_eq!(scheme.integer(&value), Some(5));
}

//! A limit on steps is a limit on time only if every built-in pays for its work, with `Call::spend`. So this
//! calls each one of every dialect on large operands. `cargo bench --bench work` times the same calls.

use kamin_core::{Interpreter, Pass, Settings};

use crate::support::large_operands::Bench;

/// The size of the operands.
const SIZE: usize = 2500;
/// The steps of a call that has paid nothing, at most.
const UNPAID_STEPS: u64 = 20;
/// What a call may allocate outside the heap: so much for each step, and so much to start with.
const BYTES_PER_STEP: u64 = 512;
const FREE_BYTES: u64 = 4096;

/// The built-ins that take the same time whatever the size of their operands. Any other must pay for some
/// call. Before you add a name here, make sure that it has no loop, and calls nothing that has one.
const CONSTANT_TIME: &str = "
    cons list car cdr set-car! set-cdr! null? pair? not number? symbol? boolean? procedure? function? primop?
    closure? var call/cc force stream-pair? vector vector? vector-length vector-ref vector-set! string string?
    string-length string-ref string-set! integer? rational? exact? inexact? eof-object? hash-table?
    hash-table-count make-equal-hash-table make-strong-eqv-hash-table make-string-hash-table
    scheme-report-environment shape";

/// The calls of `name` that allocate more than they pay for, and whether any call pays, if any call takes a
/// large operand.
fn try_all_calls(bench: &mut Bench, name: &str) -> (Vec<String>, Option<bool>) {
    let (mut faults, mut has_paid) = (Vec::new(), None);
    for trial in bench.trials(name) {
        let mut measure = || {
            let mut has_value = false;
            let allocated = allocation_counter::measure(|| {
                has_value = bench.interpreter.eval(&trial.form).is_ok();
            });
            has_value.then(|| (allocated.bytes_total, bench.interpreter.stats().steps))
        };
        let Some((bytes, steps)) = measure() else { continue };
        let is_unpaid = |(bytes, steps)| bytes > FREE_BYTES + BYTES_PER_STEP * steps;
        // The collector allocates too, but not for three calls in a row.
        if is_unpaid((bytes, steps)) && (0..2).all(|_| measure().is_some_and(is_unpaid)) {
            faults.push(format!("{} allocates {bytes} bytes in {steps} steps", trial.text));
        }
        if trial.has_large_operand {
            has_paid = has_paid.max(Some(steps > UNPAID_STEPS));
        }
    }
    (faults, has_paid)
}

#[test]
fn every_built_in_pays_for_its_work() {
    let (mut faults, mut payers) = (Vec::new(), 0);
    for &dialect in kamin::DIALECTS {
        let mut bench = Bench::new(dialect, SIZE);
        for name in bench.builtins() {
            let (unpaid, has_paid) = try_all_calls(&mut bench, &name);
            faults.extend(unpaid.into_iter().take(3));
            // Outside sicp, `list?` looks at the first pair alone.
            let is_constant = CONSTANT_TIME.split_whitespace().any(|it| it == name)
                || (name.starts_with('c') && name.ends_with('r') && name.len() <= 6)
                || name.starts_with("char")
                || (name == "list?" && dialect.name != "sicp")
                || (name == "=" && dialect.name == "uscheme");
            if has_paid == Some(false) && !is_constant {
                faults.push(format!("`{name}` in {} never pays for a large operand", dialect.name));
            }
            payers += usize::from(has_paid == Some(true));
            if name.ends_with('!') {
                bench.start_afresh();
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(payers > 100, "only {payers} built-ins were seen to pay");
}

/// `FREE_OPERANDS`, `SCOPES_PER_STEP`, `SLOTS_PER_STEP`
#[test]
fn a_very_wide_or_deep_program_pays_for_that() {
    let numbered = |template: &str| -> String {
        (0..4000).map(|number| template.replace('#', &number.to_string())).collect()
    };
    let (params, deep) = (numbered("a# "), "(let ((y 1)) ".repeat(4000));
    let programs = [
        (Pass::Need, format!("(define (g {params}) 0) (define (f) (g {}))", numbered("# "))),
        (
            Pass::Eager,
            format!("(define (g k) (k 0) {}) (define (f) (call/cc g))", numbered("(define a# 1) ")),
        ),
        (
            Pass::Eager,
            format!("(set f (let ((x 1)) {deep} (lambda () (+ x x)){}", ")".repeat(4002)),
        ),
    ];
    for (pass, program) in programs {
        let mut settings = Settings::default();
        (settings.pass, settings.max_steps) = (pass, Some(1_000_000));
        let steps = [true, false].map(|shortcuts| {
            settings.shortcuts = shortcuts;
            let mut scheme = Interpreter::new(kamin_scheme::DIALECT, settings, std::io::sink());
            scheme.eval_text(&format!("{program} (f) (f) (f) (f)")).unwrap();
            scheme.stats().steps
        });
        assert!(steps[0] > 40 && steps[0] == steps[1], "{steps:?} for {program:.80}");
    }
}

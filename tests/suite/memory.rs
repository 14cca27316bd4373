//! Peak memory: whatever a program does, the process stays under three times the limit and 32 MiB.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::support::{Folder, run};

const ALIVE: &str = "31337";

/// Runs `program` and checks the peak. Gives whether it ran out of memory.
#[track_caller]
fn stays_within(limit_mib: usize, folder: Folder, line: &str, program: &str) -> bool {
    let folder = folder.with("program", program);
    let mut command =
        folder.command(&format!("kamin {line} -q --max-memory {limit_mib} program -"));
    let errors = std::fs::File::create(folder.path().join("errors")).unwrap();
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(errors).spawn().unwrap();
    // The process waits for more input after this, so the kernel can be asked about it.
    let last = match line {
        "prolog" => "(infer? (print 31337))",
        "sicp" => "(newline) (display 31337) (newline)",
        _ => "(print 31337)",
    };
    writeln!(child.stdin.as_ref().unwrap(), "{last}").unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    assert!(lines.any(|line| line.unwrap() == ALIVE), "{:.2000}", folder.read("errors"));
    let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    child.wait().unwrap();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
    let peak_mib = peak.trim_end_matches("kB").trim().parse::<usize>().unwrap() / 1024;
    assert!(peak_mib < 3 * limit_mib + 32, "{peak_mib} MiB for {program:.200}");
    folder.read("errors").contains("--max-memory")
}

#[track_caller]
fn fits(limit_mib: usize, line: &str, program: &str) {
    assert!(!stays_within(limit_mib, Folder::new(), line, program), "{program:.200}");
}

#[track_caller]
fn runs_out(limit_mib: usize, line: &str, program: &str) {
    assert!(stays_within(limit_mib, Folder::new(), line, program), "{program:.200}");
}

fn numbered(count: usize, template: &str) -> String {
    (0..count).map(|number| template.replace('#', &number.to_string())).collect()
}

#[test]
fn code_that_nothing_refers_to_is_given_back() {
    fits(1, "scheme", &"(let ((x 1) (y '(2))) (lambda () x))\n".repeat(40_000));
    fits(1, "sasl", &"(set l (cons 1 (list 2 3))) ".repeat(40_000));
    fits(1, "scheme", &"(check-expect (list 1 2 3 4 5 6) '(1 2 3 4 5 6))\n".repeat(40_000));
    let folder = Folder::new().with("part", format!("(define (f) 1) ;{}", "-".repeat(100_000)));
    assert!(!stays_within(1, folder, "scheme", &"(load part)".repeat(500)));
}

#[test]
fn code_in_use_survives_the_giving_back() {
    let program = format!(
        "(define (adder n) (lambda (m) (let ((l '(1 2))) (+ (car l) (+ m n))))) (set add (adder 5))
         (set later (lcons (cond (nil 0) (else (add 1))) nil)) (set adder 0)
         (print (+ 100 (call/cc (lambda (k) (set back k) 0)))) (add 0) (add 0)
         {} (print (car later)) (back (add 2))",
        "((lambda (x) (let ((y '(9))) y)) 1)".repeat(3000)
    );
    run("kamin-scheme -q", program).gives(0, "100\n7\n108\n");
}

#[test]
fn code_and_names_that_are_kept_count() {
    runs_out(
        1,
        "scheme",
        &format!(
            "(set l nil) {} (set l 0)",
            numbered(9000, "(set l (cons (lambda (x) (list x x x x x x x x x x x x #)) l)) 0 ")
        ),
    );
    runs_out(1, "scheme", &format!("'({})", "abc ".repeat(1_000_000)));
    runs_out(8, "sasl", &format!("(list {})", "1 ".repeat(250_000)));
    runs_out(
        1,
        "prolog",
        &numbered(400, &format!("(infer (p # {})) (infer? (p 0)) ", "a ".repeat(1000))),
    );
    let names = numbered(400, &format!("'({}) ", numbered(1000, "a#-@ ").replace('@', "#")));
    run("kamin-scheme -q --max-memory 1", names).says(&["--max-memory"]);
}

#[test]
fn printing_and_copying_stay_within_bounds() {
    let build = |step| {
        format!(
            "(set l (list (var 0))) (set n 0) (while (< n 950000) (begin (set l {step}) (set n (+ n 1))))"
        )
    };
    fits(16, "scheme", &format!("{} (print l)", build("(cons l nil)")));
    fits(16, "scheme", &format!("{} (print l)", build("(cons 0 l)")));
    runs_out(16, "scheme --pass value", &format!("{} ((lambda (x) 0) l)", build("(cons 0 l)")));
}

#[test]
fn deep_cells_and_streams_print_within_bounds() {
    let nest = |inner| format!("(define (nest n x) (if (= n 0) x (nest (- n 1) {inner})))");
    fits(16, "scheme", &format!("{} (print (nest 950000 0))", nest("(var x)")));
    fits(
        16,
        "sicp",
        &format!("(define p (delay 0)) {} (display (nest 950000 0))", nest("(cons x p)")),
    );
    let each_holds_the_rest = "(define (from n) (cons-stream n (from (+ n 1)))) (define s (from 0))
        (define (tie s n) (when (> n 0) (set-car! s (stream-cdr s)) (tie (stream-cdr s) (- n 1))))
        (tie s 9000) (car (error s))";
    fits(4, "sicp", each_holds_the_rest);
}

#[test]
fn built_ins_that_allocate_much_stay_within_bounds() {
    let large = "(make-vector 400000 0)";
    fits(8, "sicp", &format!("(define (f) {} 0) (f) (f) (f)", large.repeat(30)));
    fits(8, "sicp", &format!("(define (f n) (when (> n 0) (f (- n 1)) {large} 0)) (f 3) (f 30)"));
    let nearly_full = "(define kept (make-vector 8000000 0))";
    runs_out(64, "sicp", &format!("{nearly_full} (make-vector 8000000 0)"));
    let names = "(define s (make-string 200000 #\\a))
        (define (f n) (when (< n 500) (string-set! s n #\\b) (cons (string->symbol s) (f (+ n 1)))))
        (f 0)";
    let folder = Folder::new().with("names.scm", names);
    folder.run("kamin run names.scm --max-memory 1", "").says(&["--max-memory"]);
    for work in ["string->symbol", "string-upcase", "string->number"] {
        runs_out(64, "sicp", &format!("({work} (make-string 16000000 #\\x1F600))"));
    }
    let arrows = format!("(define (f x) (cond {} (else 7))) (f #f)", "(x => car) ".repeat(3000));
    fits(16, "sicp", &arrows);
}

#[test]
fn the_stack_counts_however_it_grows() {
    let deep =
        "(define (f n) (if (= n 0) (call/cc (lambda (k) (set kept k) 0)) (+ 1 (f (- n 1)))))";
    runs_out(32, "scheme", &format!("{deep} (f 820000)"));
    fits(32, "scheme", &format!("{deep} (f 500000)"));
    runs_out(1, "scheme", &format!("(define (f) (list {} (f))) (f)", "1 ".repeat(5000)));
    runs_out(
        1,
        "scheme",
        &format!("(define (f) {}(f){}) (f)", "(+ 1 ".repeat(900), ")".repeat(900)),
    );
}

#[test]
fn forms_that_follow_a_failure_cannot_creep_past_the_limit() {
    let program = format!("(set l nil) {} (set l nil)", "(while T (set l (cons 1 l)))".repeat(30));
    runs_out(2, "scheme", &program);
}

#[test]
fn watching_keeps_nothing_alive() {
    let program = "(define (from n) (cons n (from (+ n 1)))) (define (skip l) (if (< (car l) 0) (skip (cdr l)) 0))
        (define (outer l) (+ 0 (skip l))) (print (outer (from -20000)))";
    for flags in ["--trace calls", "--stats", "--diagram out.svg"] {
        fits(1, &format!("sasl {flags}"), program);
    }
}

//! Laziness is safe for space. There is a program here for each kind of bounded-space test in SRFI 45.

use crate::support::run;

/// Every way to be lazy, each with the name of its lazy `cons`.
const LAZY: [(&str, &str); 3] =
    [("sasl", "cons"), ("scheme --pass need", "lcons"), ("scheme", "lcons")];

const STREAMS: &str = "
    (define (count-up n) (if (number? n) (CONS n (count-up (+ n 1))) nil))
    (define (multiples k s) (if (= 0 (mod (car s) k)) (CONS (car s) (multiples k (cdr s))) (multiples k (cdr s))))
    (define (item n s) (cond ((null? s) nil) ((= n 0) (car s)) (else (item (- n 1) (cdr s)))))
    (define (search s) (if (< (car s) 0) (search (cdr s)) (at-end (car s))))";

fn in_little_space(program: &str, check: impl Fn(&crate::support::Run)) {
    for (dialect, cons) in LAZY {
        for flags in ["", "--no-shortcuts"] {
            let line = format!("kamin {dialect} -q --max-memory 1 --max-depth 2000 {flags}");
            check(&run(&line, format!("{STREAMS} {program}").replace("CONS", cons)));
        }
    }
}

fn gives(program: &str, printed: &str) {
    in_little_space(program, |run| {
        run.gives(0, printed);
    });
}

const HOP: &str = "(define (hop n) (CONS (if (= n 0) 'landed (car (hop (- n 1)))) nil))";

#[test]
fn a_thunk_that_leads_to_another() {
    gives(&format!("{HOP} (print (car (hop 60000)))"), "landed\n");
}

#[test]
fn the_same_while_the_first_is_held() {
    gives(
        &format!("{HOP} (define held (hop 60000)) (print (car held)) (print held)"),
        "landed\n(landed ...)\n",
    );
}

#[test]
fn a_walk_down_a_stream() {
    gives("(define (at-end n) n) (print (search (count-up -60000)))", "0\n");
}

#[test]
fn the_same_while_its_result_is_held() {
    let program = "(define (at-end n) n) (define (later s) (CONS (+ 1 (search s)) nil))
        (define held (later (count-up -60000))) (print (car held))";
    gives(program, "1\n");
}

#[test]
fn a_filter_that_skips_far() {
    gives("(print (car (cdr (multiples 60000 (count-up 0)))))", "60000\n");
}

#[test]
fn an_index_far_into_a_stream() {
    gives("(print (item 60000 (count-up 1)))", "60001\n");
}

#[test]
fn an_index_into_a_filter_that_skips_far() {
    gives("(print (item 3 (multiples 20000 (count-up 0))))", "60000\n");
}

#[test]
fn a_loop_through_a_function_that_gives_back_its_operand() {
    let program = "(define (pick c a b) (if c a b)) (define (spin n) (pick (= n 0) 0 (spin \
        (- n 1)))) (print (spin 30000))";
    for flags in ["", "--max-depth 10", "--trace calls"] {
        run(&format!("kamin-sasl -q --max-memory 1 {flags}"), program).gives(0, "0\n");
    }
}

#[test]
fn thunks_that_share_a_frame_all_get_its_value_once() {
    let program = format!(
        "{HOP} (define inner (CONS (if (print 'once) (car (hop 60000)) 0) nil))
         (define outer (CONS (car inner) nil))
         (print (car outer)) (print inner) (print (car inner))"
    );
    gives(&program, "once\nlanded\n(landed ...)\nlanded\n");
}

#[test]
fn a_released_thunk_goes_on_from_where_it_stopped() {
    // Each fails in a different kind of step, twice, and is then mended or put out of the way.
    let failures = [
        ("", "unknown function"),
        ("(define (at-end) 0)", "expected 0 operands"),
        ("(define at-end 5)", "expected a function"),
        ("(define (at-end n) (+ 2 (car (CONS (+ n missing) nil))))", "unknown variable"),
    ];
    for (before, error) in failures {
        let program = format!(
            "{before} (define (later s) (CONS (* (print 10) (search s)) nil))
             (define held (later (count-up -40000))) (car held) (car held)
             (define (at-end n) (+ n 7)) (define missing 5) (print (car held))"
        );
        in_little_space(&program, |run| {
            run.gives(1, "10\n70\n").says(&[error, error]);
        });
    }
    for failing in ["(/ 1 n)", "(match n (nil 0) ((a :: b) a))", "(car held)"] {
        let program = format!(
            "(define (at-end n) (+ 1 {failing})) (define (later s) (CONS (search s) nil))
             (define held (later (count-up -40000))) (car held) (car held) (print 'alive)"
        );
        in_little_space(&program, |run| {
            let errors: Vec<&str> = run
                .gives(1, "alive\n")
                .err
                .lines()
                .filter(|line| line.starts_with("error"))
                .collect();
            assert_eq!(errors, [errors[0]; 2]);
        });
    }
}

#[test]
fn a_released_thunk_outlasts_step_limits_and_jumps() {
    let later = "(define (later s) (lcons (+ 1 (search s)) nil))";
    let program = format!("{STREAMS} {later} (define held (later (count-up -150000)))");
    let program = program.replace("CONS", "lcons");
    let tries = format!("{program} (define (at-end n) n) {} (print held)", "(car held)".repeat(8));
    run("kamin-scheme -q --max-steps 1999993", tries).gives(1, "(1 ...)\n");
    let jumps = format!(
        "{program} (define (at-end n) (out 5)) (print (call/cc (lambda (k) (set out k) (car held)))) (car held)"
    );
    run("kamin-scheme -q", jumps).gives(0, "5\n5\n");
}

#[test]
fn a_jump_inside_a_released_thunk_is_not_made_again() {
    let program = format!(
        "{STREAMS} (define (at-end n) (+ (call/cc (lambda (k) (k 1))) missing))
         (define (later s) (CONS (search s) nil)) (define held (later (count-up -60000)))
         (print (list 'first (car held))) (define missing 5) (print (list 'second (car held)))"
    );
    run("kamin-scheme -q --max-memory 1", program.replace("CONS", "lcons"))
        .gives(1, "(second 6)\n");
}

#[test]
fn a_long_thunk_that_holds_little_starts_afresh() {
    for body in ["(if (= n 0) (/ 1 0) (f (- n 1)))", "(+ 1 (f n))"] {
        let program = format!(
            "(define (f n) {body}) (define held (CONS (f 100000) nil)) (car held) (define (f n) 3) (print (car held))"
        );
        in_little_space(&program, |run| {
            run.gives(1, "3\n");
        });
    }
}

#[test]
fn a_released_thunk_that_fills_memory_says_so_afterwards() {
    let program = "(define (size s) (+ (car s) (size (cdr s)))) (define (later s) (cons (size s) nil))
        (define (from n) (cons n (from (+ n 1)))) (define held (later (from 1))) (car held) (car held) (print 'alive)";
    run("kamin-sasl -q --max-memory 4", program)
        .gives(1, "alive\n")
        .says(&["--max-memory", "evaluate its definition again"]);
}

#[test]
fn the_prelude_holds_no_list_that_it_walks() {
    let walks = [
        "(length (range 0 50000))",
        "(- (sum (take 50000 (repeat 1))) 0)",
        "(nth 50000 (from 0))",
        "(car (drop 50000 (from 0)))",
        "(car (drop-while (lambda (n) (< n 50000)) (map abs (from 0))))",
        "(car (filter (lambda (n) (= n 50000)) (append (range 0 9) (from 0))))",
        "(foldl' max 0 (zip-with + (repeat 1) (range 0 50000)))",
        "(if (and (member? 50000 (from 0)) (equal? (range 0 50000) (range 0 50000))) 50000 0)",
    ];
    for walk in walks {
        run("kamin-sasl --prelude --max-memory 1 --max-depth 2000", walk).gives(0, "50000\n");
    }
}

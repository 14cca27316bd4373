//! Each size, count or depth at which `core` changes how it works is crossed here, and the answer
//! must not change. `limits.rs` and `memory.rs` cross those at which it gives up, and `space.rs` those
//! of thunks. Each test names the constants that it is for.

use std::cell::RefCell;
use std::rc::Rc;

use kamin_core::observe::{Event, Observer, View};
use kamin_core::{Interpreter, Link, Pass, Settings};

use crate::support::run;

/// Checks the value of `program` with shortcuts, with shortcuts that count, and with none.
#[track_caller]
fn gives(pass: Pass, program: &str, value: impl ToString) {
    for (shortcuts, max_steps) in [(true, None), (true, Some(u64::MAX / 2)), (false, None)] {
        let mut settings = Settings::default();
        (settings.pass, settings.shortcuts, settings.max_steps) = (pass, shortcuts, max_steps);
        let mut scheme = Interpreter::new(kamin_scheme::DIALECT, settings, std::io::sink());
        let found = scheme.eval_text(program).map(|found| scheme.show(&found, 1000));
        assert_eq!(found.ok(), Some(value.to_string()), "{program:.500} under {settings:?}");
    }
}

/// The same for the body of a function of `x`, called often enough to be compiled, eagerly and by need.
#[track_caller]
fn body_gives(body: &str, x: impl std::fmt::Display, value: impl ToString) {
    let program =
        format!("(define (same n) n) (define (f x) {body}) (f {x}) (f {x}) (f {x}) (f {x})");
    for pass in [Pass::Eager, Pass::Need] {
        gives(pass, &program, value.to_string());
    }
}

fn numbered(count: usize, template: &str) -> String {
    (0..count).map(|number| template.replace('#', &number.to_string()) + " ").collect()
}

const UPTO: &str = "(define (upto n) (if (= n 0) '() (cons n (upto (- n 1)))))
    (define (sum l) (if (null? l) 0 (+ (car l) (sum (cdr l)))))";

/// `MAX_OPERANDS`, `FEW_VARIABLES`
#[test]
fn any_number_of_operands_and_variables() {
    for count in 1..=11 {
        let (params, operands) = (numbered(count, "p#"), numbered(count, "(same (+ x #))"));
        let list = format!("({})", numbered(count, "#").trim_end());
        body_gives(&format!("((lambda ({params}) (list {params})) {operands})"), 0, &list);
        body_gives(
            &format!("{} (list {params})", numbered(count, "(define p# (+ x #))")),
            0,
            &list,
        );
        // The last operand recurs too deep for the nodes, so the others wait on the machine's stack.
        let waiting = numbered(count - 1, "#");
        let program = format!(
            "(define (g {params}) (+ p0 p{})) (define (f n) (if (= n 0) 1 (g {waiting} (f (- n 1))))) (f 1500)",
            count - 1
        );
        if count > 1 {
            gives(Pass::Eager, &program, 1);
        }
    }
}

/// `MAX_HEIGHT`, `MAX_ARMS`
#[test]
fn any_nesting_of_expressions_and_tests() {
    for depth in (0..8).chain(20..30).chain(46..52) {
        let close = ")".repeat(depth);
        body_gives(&format!("{}x{close}", "(+ 1 ".repeat(depth)), 5, depth + 5);
        body_gives(&format!("{}x{close}", "(let ((x (+ x 1))) ".repeat(depth)), 5, depth + 5);
        for x in [0, depth.saturating_sub(1), depth] {
            body_gives(&format!("{}{depth}{close}", numbered(depth, "(if (= x #) #")), x, x);
            body_gives(&format!("(cond {} (else {depth}))", numbered(depth, "((= x #) #)")), x, x);
        }
    }
}

/// `ROOM`, `DESCENT_ROOM`, `BYTES_BETWEEN_CHECKS`
#[test]
fn any_depth_of_recursion() {
    for depth in (30..70).chain([127, 128, 129, 341, 342, 511, 512, 513, 1023, 1025, 70_000_u64]) {
        let program = format!("{UPTO} (sum (upto 3)) (sum (upto {depth}))");
        gives(Pass::Eager, &program, depth * (depth + 1) / 2);
        let chain =
            format!("(define (f n s) (if (= n 0) s (f (- n 1) (+ s 1)))) (f 3 0) (f {depth} 0)");
        gives(Pass::Need, &chain, depth);
    }
}

/// `MAX_FRAMES_HELD`: near the limit on depth, the machine takes over from the nodes.
#[test]
fn any_limit_on_depth() {
    for limit in [100, 175, 176, 177, 1071, 1072, 1073, 2000] {
        let program = format!(
            "(define f (n) (if n (+ 1 (f (- n 1))) 0)) (f {}) (f {})",
            limit - 2,
            limit - 1
        );
        run(&format!("kamin-basic --max-depth {limit}"), program)
            .gives(1, &format!("f\n{}\n", limit - 2));
    }
}

/// `FUEL`, `STEPS_BETWEEN_FLUSHES`
#[test]
fn any_number_of_turns() {
    for turns in [65_535, 65_536, 65_537, 131_073] {
        let body = format!("(while (< x {turns}) (set x (+ x 1))) x");
        gives(Pass::Eager, &format!("(define (f x) {body}) (f {turns}) (f {turns}) (f 0)"), turns);
    }
    let printed: String = (0..2000).map(|n| format!("{n}\n")).collect();
    run("kamin-basic -q --no-shortcuts", "(set n 0) (while (< n 2000) (set n (+ 1 (print n))))")
        .gives(0, &printed);
}

/// An integer is one word up to 63 bits, a datum up to 64, and some nodes stop at 32.
#[test]
fn any_size_of_integer() {
    for edge in [1_i128 << 31, 1 << 62, 1 << 63] {
        for x in [-edge - 1, -edge, -edge + 1, edge - 1, edge, edge + 1] {
            let body =
                "(list (same (+ x 1)) (same (- x 1)) (* x 2) (- 0 x) (/ x -1) (/ x 2) (mod x 7)
                (if (< x (+ x 1)) 1 0) (if (= x (- (+ x 2) 2)) 1 0))";
            let value =
                format!("({} {} {} {} {} {} {} 1 1)", x + 1, x - 1, x * 2, -x, -x, x / 2, x % 7);
            body_gives(body, x, value);
        }
    }
}

/// `SMALL_HEAP_BYTES`, `NURSERY_WORDS`, `MAX_NURSERY_WORDS`, and the shrinking of a heap that was large.
#[test]
fn any_size_of_heap() {
    for pairs in [1900, 2100, 16_500, 33_000, 270_000, 1_100_000_u64] {
        let program = format!(
            "{UPTO} (define (grow n l) (if (= n 0) l (grow (- n 1) (cons n l))))
             (define (total l s) (if (null? l) s (total (cdr l) (+ s (car l)))))
             (define cell (var 0)) (define kept (grow {pairs} nil))
             (define (churn n) (if (= n 0) 0
               (begin (assign cell 0) (assign cell (upto 20)) (churn (- n 1)))))
             (churn 3000) (define answer (total kept 0)) (define kept 0) (grow {} nil)
             (churn 3000) (+ answer (sum (deref cell)))",
            pairs.min(300_000)
        );
        gives(Pass::Eager, &program, pairs * (pairs + 1) / 2 + 210);
    }
}

/// `LITTLE_CODE_BYTES`, and `FEW_ITEMS` for the gaps that freed code leaves.
#[test]
fn any_amount_of_dead_code() {
    let forms: String = (0..1500)
        .map(|n| {
            format!(
                "(list {}) (set l (cons (lambda () (car (list {n} '(1)))) l)) ",
                numbered(n % 12, "#")
            )
        })
        .collect();
    let calls =
        "(define (total l) (if (null? l) 0 (+ ((car l)) (total (cdr l))))) (total l) (total l)";
    gives(Pass::Eager, &format!("(set l nil) {forms} {calls}"), 1499 * 1500 / 2);
}

/// `FEW_COPIES`
#[test]
fn any_size_of_copy() {
    for length in [999, 1001, 40_000] {
        let program = format!(
            "{UPTO} (define l (cons (var 1) (upto {length})))
             (list ((lambda (copy) (assign (car copy) 2) (car (cdr copy))) l) (car l))"
        );
        gives(Pass::Value, &program, format!("({length} var<1>)"));
    }
}

/// `MEETINGS_PER_NOTE`, and the powers of two at which the search for a cycle moves on.
#[test]
fn any_length_of_cycle() {
    for length in [1, 2, 31, 32, 33, 63, 64, 65] {
        let ring =
            |items: String| format!("(let ((l (list {items}))) (set-cdr! (last-pair l) l) l)");
        let items = numbered(length, "#");
        let [once, twice, other] =
            [items.clone(), items.repeat(2), items.repeat(2) + "'x"].map(ring);
        let program =
            format!("(list (equal? {once} {twice}) (equal? {once} {other}) (list? {once}))");
        run("kamin-sicp", program).gives(0, "(#t #f #f)\n");
        let lazy = |name| {
            format!("(set {name} {}{name}{})", numbered(length, "(cons #"), ")".repeat(length))
        };
        run("kamin-sasl -q", format!("{} {} (check-expect a b)", lazy("a"), lazy("b")))
            .gives(0, "1 of 1 tests passed.\n");
    }
}

/// `INNER_LINKS` and `OUTER_LINKS`
#[test]
fn any_length_of_an_errors_chain() {
    for calls in 6..14 {
        let functions: String =
            (0..calls).map(|n| format!("(define (f{n}) (+ 1 (f{})))", n + 1)).collect();
        let mut scheme =
            Interpreter::new(kamin_scheme::DIALECT, Settings::default(), std::io::sink());
        let error = scheme.eval_text(&format!("{functions} (f0)")).unwrap_err();
        let stands_for = |link: &Link| if let Link::Omitted(count) = link { *count } else { 1 };
        assert_eq!(error.chain().iter().map(stands_for).sum::<usize>(), calls);
        assert_eq!(error.chain().len(), calls.min(10));
    }
}

/// Dead handles are dropped whenever their table is full.
#[test]
fn any_number_of_handles() {
    let mut settings = Settings::default();
    settings.collection_seed = Some(1);
    let mut scheme = Interpreter::new(kamin_scheme::DIALECT, settings, std::io::sink());
    let handles = (0..300).map(|n| (n, scheme.eval_text(&format!("(list {n} {n})")).unwrap()));
    let kept: Vec<_> = handles.filter(|(n, _)| n % 3 == 0).collect();
    for (n, handle) in kept {
        assert_eq!(scheme.show(&handle, 80), format!("({n} {n})"));
    }
}

/// `MOST_NAMED`
#[test]
fn any_number_of_holders() {
    for count in [7, 8, 9] {
        let mut scheme =
            Interpreter::new(kamin_scheme::DIALECT, Settings::default(), std::io::sink());
        let lists: String =
            (1..=count).map(|n| format!("(set l{n} (list {}))", numbered(n, "#"))).collect();
        scheme.eval_text(&lists).unwrap();
        let census = scheme.view().census();
        assert_eq!((census.holders.len(), census.holders[0].amount.pairs), (count.min(8), count));
        assert_eq!(census.total.pairs, count * (count + 1) / 2);
    }
}

/// `MOST_SHARERS`, `STEPS_OF_A_ROUTE`
#[test]
fn any_number_of_variables_that_share_memory_or_lead_to_it() {
    let holders = |program: String| {
        let mut scheme =
            Interpreter::new(kamin_scheme::DIALECT, Settings::default(), std::io::sink());
        scheme.eval_text(&format!("(set big (list {})) {program}", numbered(100, "#"))).unwrap();
        scheme.view().census().holders
    };
    for count in [3, 4, 5] {
        // Too many to try together are not named at all.
        let sharers = holders(numbered(count, "(set v# big)") + "(set big 0)");
        assert_eq!(sharers.len(), if count <= 4 { count } else { 0 });
        assert!(sharers.iter().all(|holder| holder.is_shared && holder.amount.pairs == 100));

        let nested = &holders(numbered(count, "(set big ((lambda (v#) (lambda () 0)) big))"))[0];
        let mut path: Vec<String> = (1..count).rev().map(|n| format!("v{n}")).collect();
        path.insert(0, "big".to_owned());
        path.drain(3.min(count - 1)..count - 1);
        assert_eq!(
            (nested.variable.as_str(), nested.amount.pairs, &nested.path),
            ("v0", 100, &path)
        );
    }
}

/// `FRAMES_TO_A_PARAMETER`
#[test]
fn a_result_at_any_distance_from_its_parameter() {
    for between in [1, 2, 3] {
        let mut scheme =
            Interpreter::new(kamin_scheme::DIALECT, Settings::default(), std::io::sink());
        let list = format!("(list {})", numbered(100, "#"));
        let nested = (0..between)
            .fold(format!("(cons {list} (/ 1 0))"), |inner, _| format!("(cons 0 {inner})"));
        let seen = Rc::new(RefCell::new(Vec::new()));
        scheme.set_observer(Some(Box::new(HoldersAtFailure(seen.clone()))));
        scheme.eval_text(&format!("((lambda (p) 0) {nested})")).unwrap_err();
        assert_eq!(*seen.borrow(), if between < 2 { &["p"][..] } else { &[] });
    }
}

struct HoldersAtFailure(Rc<RefCell<Vec<String>>>);

impl Observer for HoldersAtFailure {
    fn observe(&mut self, event: Event, view: View<'_>) -> kamin_core::Result<()> {
        if event == Event::Fail {
            self.0
                .replace(view.census().holders.into_iter().map(|holder| holder.variable).collect());
        }
        Ok(())
    }
}

/// `FRAMES_THAT_PRINT`
#[test]
fn a_print_at_any_depth_inside_an_operand() {
    for depth in [31, 32] {
        let operand = (0..depth).fold("(print 7)".to_owned(), |inner, _| format!("(+ 1 {inner})"));
        let json = run("kamin compare --json", format!("((lambda (a) 0) {operand})")).json();
        let row = &json["rows"][0];
        assert_eq!(row["causes"][0]["experiment"], "scheme+need@1:17");
        assert_eq!(row["explanation"].to_string().contains("it printed"), depth < 32);
    }
}

/// `PIECES_PER_CHAR`
#[test]
fn a_term_is_read_back_whole_or_not_at_all() {
    let mut scheme = Interpreter::new(kamin_scheme::DIALECT, Settings::default(), std::io::sink());
    let text = format!("(lambda (x) (list {}))", numbered(20, "(x #)").trim_end());
    let function = scheme.eval_text(&text).unwrap();
    let mut read = |room| scheme.read_back_value(&function, room).map(|term| term.text).ok();
    assert!((0..text.len() / 2).all(|room| read(room).is_none()));
    assert!((0..text.len()).all(|room| read(room).is_none_or(|term| term == text)));
    assert_eq!(read(text.len()), Some(text));
}

/// `MAX_INTEGER_BITS`, `MAX_FORM_ITEMS`
#[test]
fn the_largest_integer_and_form() {
    let program =
        "(define half (expt 2 2097151)) (display (> (+ half (- half 1)) 0)) (+ half half)";
    run("kamin-sicp -q", program).gives(1, "#t").says(&["integer is too large"]);
    let items = "0 ".repeat(kamin_core::MAX_FORM_ITEMS);
    run("kamin-scheme", format!("'({items}) 7")).gives(1, "7\n").says(&["form is too large"]);
}

/// `MAX_AFRESH_BYTES`
#[test]
fn reading_goes_on_after_unclosed_strings_until_too_much_has_been_read_again() {
    for (comment_bytes, out) in [(1 << 20, "7"), (3 << 20, "")] {
        let program = format!("{}(display 7) ;{}", "(\\\"\n".repeat(3), "x".repeat(comment_bytes));
        run("kamin-sicp -q", program).gives(1, out).says(&["never closed"]);
    }
}

/// `MAX_REENTRIES`
#[test]
fn a_promise_may_force_itself_only_so_often() {
    let program = |times| {
        format!(
            "(define n 0) (define p (delay (begin (set! n (+ n 1)) (if (> n {times}) n (force p)))))
            (display (force p))"
        )
    };
    run("kamin-sicp -q", program(1000)).gives(0, "1001");
    run("kamin-sicp -q", program(1001)).gives(1, "").says(&["its own value"]);
}

/// `MAX_READS_AT_END`
#[test]
fn a_form_that_keeps_reading_after_its_input_is_ended() {
    let program = |times| format!("(do ((n 0 (+ n 1))) ((= n {times})) (read)) (display 7)");
    run("kamin-sicp -q", program(10)).gives(0, "7");
    run("kamin-sicp -q", program(11)).gives(0, "").says(&["the input has ended"]);
}

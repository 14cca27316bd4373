//! `kamin profile`: what holds the memory.

use serde_json::{Value, json};

use crate::support::page::Page;
use crate::support::{Folder, assert_in_order, run};

fn profile(flags: &str, program: &str) -> Value {
    run(&format!("kamin profile --json {flags}"), program).json()["columns"].clone()
}

const TOTAL: &str =
    "(define (total n sum) (if (= n 0) sum (total (- n 1) (+ sum n)))) (total 3000 0)";

#[test]
fn a_profile_finds_an_accumulator_that_piles_up() {
    let columns = profile("", TOTAL);
    let (eager, lazy) = (&columns[0], &columns[1]);
    assert!(eager["peak_thunks"] == 0 && eager["peak_bytes"].as_u64() < Some(500));
    assert!(
        lazy["peak_thunks"].as_u64() > Some(2900)
            && (50..=500).contains(&lazy["samples"].as_array().unwrap().len())
    );
    assert_eq!(
        [&lazy["holders"][0]["variable"], &lazy["holders"][0]["function"]],
        ["sum", "total"]
    );
    run("kamin profile", TOTAL).prints(&[
        "nothing piles up",
        "░",
        "`sum` of total (1:18)",
        "made by (+ sum n) at 1:54",
    ]);
}

fn total(turns: usize) -> String {
    TOTAL.replace("3000", &turns.to_string())
}

#[test]
fn a_pile_of_any_size_is_reported_whole_with_its_place() {
    for turns in [3, 5, 30, 60] {
        let columns = profile("--with scheme:need,sasl,sicp:need,scheme:name", &total(turns));
        for column in columns.as_array().unwrap() {
            let said = column["explanation"].to_string();
            let pile = format!("\"{turns} unforced thunks were made by (+ sum n) at 1:54");
            assert!(said.contains(&pile) && !said.contains("nothing piles up"), "{said}");
            assert!(column["peak_thunks"].as_u64() >= Some(turns as u64));
        }
    }
    let page = Page::of("sasl", &total(5)).ask("memory", json!({})).to_string();
    assert_in_order(&page, &["5 thunks made by", "(+ sum n)", "still had no value"]);
    run("kamin compare", total(5)).prints(&["(+ sum n) at 1:54", "sasl+eager@1:54"]);
}

#[test]
fn a_pile_is_reported_though_the_peak_is_elsewhere() {
    let list = "1 ".repeat(900);
    let program = format!("{} (define big '({list})) (car big)", total(5));
    let said = profile("--with sasl", &program)[0]["explanation"].to_string();
    assert_in_order(&said, &["`big` holds 900 pairs", "5 unforced thunks were made by (+ sum n)"]);
}

#[test]
fn nothing_piles_up_is_said_only_of_what_was_seen() {
    let says = |with: &str, program: &str| {
        profile(&format!("--with {with}"), program)[0]["explanation"][0]
            .as_str()
            .unwrap()
            .to_owned()
    };
    for program in [&total(2), "(define (f a b) (+ a b)) (f (+ 1 2) (f 1 (* 2 3)))"] {
        assert!(says("sasl", program).ends_with(": nothing piles up"), "{program}");
    }
    assert!(says("scheme", TOTAL).ends_with("nothing piles up at the steps that were measured"));
    let count = "(define (count n) (if (= n 0) 0 (+ 1 (count (- n 1))))) (count 5)";
    assert_in_order(&says("scheme", count), &["In 5 frames, `count` waits"]);
}

#[test]
fn a_profile_finds_what_holds_a_stream() {
    let says = |program| profile("--prelude --with sasl", program)[0]["explanation"][0].to_string();
    assert_in_order(
        &says("(define (mean l) (/ (sum l) (length l))) (mean (range 0 2000))"),
        &["`l` of mean (1:15) holds", "pairs, while (sum l) runs"],
    );
    assert_in_order(&says("(define all (from 0)) (nth 2000 all)"), &["the global `all` holds"]);
    assert_in_order(
        &says("(car (filter (lambda (n) (> n 9000)) (from 0)))"),
        &["nothing piles up"],
    );
}

#[test]
fn a_run_that_hits_a_limit_is_profiled_up_to_there() {
    let program = "(define (grow <l>) (grow (cons 1 <l>))) (grow nil)";
    run("kamin-scheme --max-memory 1", program).says(&["kamin profile"]);
    let folder = Folder::new();
    folder
        .run("kamin profile --with scheme --max-memory 1 -o out.svg", program)
        .prints(&["`<l>` of grow", "out of memory"]);
    assert_in_order(&folder.read("out.svg"), &["<svg", "`&lt;l&gt;` of grow"]);
    run("kamin profile --max-steps 9999", "(define (f) (+ 1 (f))) (f)")
        .prints(&["the stack is", "no result after"]);
    assert_eq!(profile("", "")[0]["peak_bytes"], 0);
}

fn holders(column: &Value) -> Vec<&str> {
    let holders = column["holders"].as_array().unwrap().iter();
    holders.map(|holder| holder["variable"].as_str().unwrap()).collect()
}

const BUILD: &str = "(define (build n l) (if (= n 0) l (build (- n 1) (cons n l))))";

#[test]
fn the_holder_is_the_variable_without_which_the_memory_would_be_freed() {
    for (parameters, operands) in [("n log", "(- n 1) (+ log 1)"), ("log n", "(+ log 1) (- n 1)")] {
        let program =
            format!("(define (go {parameters}) (if (= n 0) 0 (go {operands}))) (go 3000 3000)");
        assert_eq!(holders(&profile("--with sasl", &program)[0])[0], "log");
    }
}

#[test]
fn the_path_leads_from_a_global_to_the_holder() {
    let program = format!(
        "{BUILD} (define (make big small) (lambda () small)) (set kept nil) (set i 0)
        (while (< i 30) (begin (set kept (cons (make (build 100 nil) i) kept)) (set i (+ i 1))))"
    );
    let column = &profile("--with scheme", &program)[0];
    assert_eq!(column["path"], json!(["kept", "30 closures", "big"]));
    assert_eq!(holders(column)[..2], ["big", "kept"]);
    assert_eq!(column["holders"][0]["bytes"], 3000 * 16);
    run("kamin profile --with scheme", program).prints(&[
        "`big` of make",
        "3,000 pairs",
        "path: kept → 30 closures → big",
    ]);
}

#[test]
fn shared_memory_is_put_down_to_all_its_holders_and_separate_memory_to_each() {
    let says = |lists: &str| {
        let program = format!("{BUILD} (set small (build 60 nil)) {lists} 'end");
        profile("--with scheme", &program)[0]["explanation"].to_string()
    };
    let shared = says("(set a (build 2000 nil)) (set b a)");
    assert_in_order(&shared, &["the global `a` and the global `b` hold 2,000 pairs", "both"]);
    let separate = says("(set a (build 2000 nil)) (set b (build 1500 nil))");
    assert_in_order(&separate, &["`a` holds 2,000 pairs", "`b` holds 1,500 pairs"]);
    assert!(!(shared + &separate).contains("small"));
}

#[test]
fn a_deep_stack_is_put_down_to_the_function_and_the_operation_that_wait() {
    let count = "(define (count n) (if (= n 0) 0 (+ 1 (count (- n 1))))) (count 3000)";
    for column in profile("", count).as_array().unwrap() {
        assert_eq!(column["path"], json!(["the stack", "count", "(+ 1 (count (- n 1)))"]));
        assert_in_order(
            &column["explanation"].to_string(),
            &["`count` waits to finish (+ 1", "at 1:33"],
        );
    }
    let hoard = format!(
        "{BUILD} (define (walk n own) (if (= n 0) 0 (+ (walk (- n 1) (build 50 nil)) n))) (walk 99 nil)"
    );
    assert_eq!(holders(&profile("--with scheme", &hoard)[0])[0], "own");
}

#[test]
fn a_librarys_memory_is_put_down_to_the_programs_call() {
    let program = "(use prelude)\n(foldr + 0 '(1 2))\n(foldr + 0 (range 0 3000))";
    let deep = profile("--with scheme", program)[0]["explanation"].to_string();
    assert!(deep.contains("inside (foldr + 0 (range 0 3000)) at 3:1 have begun"), "{deep}");
    assert!(!deep.contains("2:1") && !deep.contains("prelude"), "{deep}");
    let insides = profile("--with scheme --insides", program)[0]["explanation"].to_string();
    assert!(
        insides.contains("`foldr` waits to finish") && insides.contains("prelude:"),
        "{insides}"
    );

    let lazy = profile("--with sasl", "(use prelude)\n(foldl + 0 (range 0 3000))");
    assert_in_order(
        &lazy[0]["explanation"].to_string(),
        &[
            "a variable inside (foldl + 0 (range 0 3000)) at 2:1 is a chain of thunks",
            "3,000 unforced thunks were made by (range 0 3000) at 2:12",
        ],
    );
}

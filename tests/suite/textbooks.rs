//! sicp, impcore and uscheme in the tools. `tests/programs/textbooks` has the languages.

use crate::support::{Folder, run};

#[test]
fn read_takes_the_lines_that_follow() {
    run("kamin-sicp", "(list (read) (read))\n(a\n \"b\") 1/2\n(eof-object? (read))")
        .gives(0, "((a \"b\") 1/2)\n#t\n");
    Folder::new().with("a.scm", "(* 2 (read))").run("kamin run a.scm", "21").gives(0, "42\n");
}

#[test]
fn every_strategy_runs_the_library() {
    let program = "(define (f x y) (map (lambda (n) (* n n)) x)) (f (filter odd? (list 1 2 3)) \
        (stream-ref (cons-stream 1 2) 0))";
    for flags in [
        "--pass value",
        "--pass reference",
        "--pass name",
        "--pass need",
        "--pass text",
        "--scope dynamic",
    ] {
        run(&format!("kamin-sicp {flags}"), program).gives(0, "f\n(1 9)\n");
    }
}

#[test]
fn loops_find_themselves_under_dynamic_scope() {
    let program = "(define go 3) (let go ((n go) (sum 0)) (if (= n 0) sum (go (- n 1) (+ sum n))))
        (do ((i 0 (+ i 1)) (l '() (cons i l))) ((= i 3) l))";
    run("kamin-sicp --scope dynamic", program).gives(0, "go\n6\n(2 1 0)\n");
}

#[test]
fn substitution_keeps_each_dialects_notation() {
    run("kamin reduce --dialect sicp", "(define (f n) (if (> n 0) \"up\" #f)) (f 1/2)")
        .prints(&["(if (> 1/2 0) \"up\" #f)\n(if #t \"up\" #f)\n\"up\""]);
    run(
        "kamin reduce --dialect uscheme --order normal",
        "(define f (a b) (+ a a)) (f (* 2 3) (/ 1 0))",
    )
    .prints(&["(+ (* 2 3) (* 2 3))", "12"]);
    run("kamin reduce --dialect impcore", "(define f (a) (+ a a)) (f 4)")
        .gives(0, "(f 4)\n(+ 4 4)\n8\n");
}

#[test]
fn a_cyclic_list_is_drawn_once() {
    let folder = Folder::new();
    folder
        .run("kamin-sicp -q --diagram d.svg", "(define r (list \"<a>\" .5)) (set-cdr! (cdr r) r)")
        .gives(0, "");
    assert_eq!(folder.read("d.svg").matches("&lt;a&gt;").count(), 1);
}

#[test]
fn an_unclosed_string_is_an_error() {
    run("kamin-sicp", "1 (display \"a)\n2").gives(1, "1\n").says(&["never closed", "1:12"]);
}

#[test]
fn a_habit_from_another_textbook_names_its_dialect() {
    for (habit, dialect) in [
        ("(set! x 1)", "sicp"),
        ("(string-length 1)", "sicp"),
        ("2.5", "sicp"),
        ("\"hi\"", "sicp"),
        ("#t", "uscheme"),
        ("(val x 1)", "uscheme"),
        ("(list3 1 2 3)", "uscheme"),
    ] {
        run("kamin-scheme", habit).says(&["the dialect", dialect]);
    }
}

#[test]
fn rest_parameters_and_streams_work_in_the_tools() {
    let program = "(define (f . a) (+ (length (map car a)) (length a)))
        (apply f (vector->list (make-vector 500 '(1))))";
    let profile = run("kamin profile --json --with sicp", program).json();
    let (column, holder) = (&profile["columns"][0], &profile["columns"][0]["holders"][0]);
    assert!(column["error"].is_null());
    assert_eq!([&holder["variable"], &holder["function"]], ["a", "f"]);
    // At the peak, `map` still has the last few of the 500 pairs too.
    assert!((495 * 16..=500 * 16).contains(&holder["bytes"].as_u64().unwrap()), "{holder}");
    run(
        "kamin reduce --dialect sicp --order normal",
        "(define (f . a) a) (f (stream-cdr (cons-stream 1 2)))",
    )
    .prints(&["'(2)"]);
}

#[test]
fn a_files_language_is_weighed_over_the_whole_file() {
    // -7/2 is a fraction in sicp, and -4 in uScheme.
    let files = [
        ("a.scm", "(define (record a b) 0) (record 1 2) (record 3 4)", "-7/2"),
        ("a.scm", "(define (f) 1) (define (g) 1) (val h 1)", "-7/2"),
        ("a.scm", "(define f () 1) (val g 1) (define (h) 1)", "-4"),
        ("a.scm", "", "-7/2"),
        ("a.rkt", "(val g 1)", "-7/2"),
        ("a.SS", "", "-7/2"),
    ];
    for (name, text, quotient) in files {
        let folder = Folder::new().with(name, format!("{text} (check-expect (/ -7 2) 0)"));
        folder.run(&format!("kamin run {name}"), "").says(&[&format!("found: {quotient}")]);
    }
}

#[test]
fn load_adds_the_extension_if_no_file_has_the_bare_name() {
    let folder = Folder::new()
        .with("main.scm", "(load \"a\") (load \"b\")")
        .with("a.scm", "(display 1)")
        .with("b", "(display 2)")
        .with("b.scm", "(display 3)");
    folder.run("kamin-sicp -q main.scm", "").gives(0, "12");
}

#[test]
fn eval_refuses_what_has_no_end() {
    let ring = "(define ring (list 'list 1)) (set-cdr! (cdr ring) ring)";
    run("kamin-sicp -q", format!("{ring} (eval ring user-initial-environment)"))
        .says(&["form is too large"]);
    run(
        "kamin-sicp -q",
        format!("{ring} (set-car! ring ring) (eval ring user-initial-environment)"),
    )
    .says(&["nested"]);
}

#[test]
fn the_tools_leave_kamins_scheme_only_for_a_file_that_is_plainly_in_another_language() {
    let files = [
        ("a.scm", "(define (half x) (/ x 2)) (half 7)", "scheme"),
        ("a.scm", "(let ((first 1) (exp 2)) '(display #t))", "scheme"),
        ("a.scm", "(use prelude) (map abs '(1))", "scheme"),
        ("a.scm", "(load lib.scm) (square 2)", "scheme"),
        ("a.scm", "(set x 1) (print (sqrt x))", "scheme"),
        ("a.scm", "(misspelt 1)", "scheme"),
        ("a.scm", "(define (half x) (/ x 2.))", "sicp"),
        ("a.scm", "(define (f x) (if x 1))", "sicp"),
        ("a.scm", "(let loop ((n 0)) n)", "sicp"),
        ("a.scm", "(check-expect (map abs '(1)) '(1))", "sicp"),
        ("a.scm", "(val x 1) (+ x x)", "uscheme"),
        ("a.imp", "(val x 1) (+ x x)", "impcore"),
        ("a.rkt", "(+ 1 2)", "sicp"),
    ];
    for (name, text, dialect) in files {
        let folder = Folder::new().with(name, text).with("lib.scm", "(define (square x) (* x x))");
        let lazy = if dialect == "scheme" { "sasl".to_owned() } else { format!("{dialect}:need") };
        let json = folder.run(&format!("kamin compare --json {name}"), "").json();
        assert_eq!(json["columns"], serde_json::json!([dialect, lazy]), "{text}");
    }
    let folder = Folder::new().with("a.scm", "(/ 7 2.)");
    folder.run("kamin reduce a.scm", "").gives(0, "(/ 7 2.)\n3.5\n").says(&["`2.`", "as sicp"]);
    folder.run("kamin profile a.scm", "").prints(&["sicp:need"]);
    folder.run("kamin step a.scm -o a.html", "").says(&["as sicp"]);
}

#[test]
fn a_file_of_checks_takes_the_language_of_the_files_beside_it() {
    let folder = Folder::new()
        .with("hw.scm", "(val n -7)")
        .with("alone.scm", "(check-expect (/ -7 2) -4)")
        .with("loads.scm", "(load hw.scm) (check-expect (/ n 2) -4)");
    folder.run("kamin run alone.scm", "").gives(0, "The only test passed.\n");
    folder.run("kamin test loads.scm", "").prints(&["1/1", "uscheme"]);
}

#[test]
fn the_first_error_says_that_the_language_is_a_guess() {
    let folder = Folder::new().with("a.scm", "(car 1) (car 2)").with("a.rkt", "(car 1)");
    let guesses = |command| folder.run(command, "").err.matches("sicp is a guess").count();
    assert_eq!(["kamin run a.scm", "kamin run a.rkt", "kamin sicp a.scm"].map(guesses), [1, 0, 0]);
}

#[test]
fn the_full_graph_draws_a_stream_as_a_list_that_ends_in_a_thunk() {
    let (folder, program) =
        (Folder::new(), "(define s (cons-stream 1 (cons-stream 2 later))) (stream-cdr s)");
    folder.run("kamin-sicp -q --diagram d.svg --full-graph", program).gives(0, "");
    let graph = folder.read("d.svg");
    assert!(graph.contains("delayed") && !graph.contains("object"), "{graph}");
}

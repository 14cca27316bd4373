//! Work that must grow in proportion to a program's size. It is measured in steps, and not by a clock.

use crate::support::run;

/// Fills a table with 3,000 keys that `key` makes of `i`, within a limit that a quadratic table would pass.
#[track_caller]
fn fills(maker: &str, key: &str) {
    let program = format!(
        "(define (board i at) (let ((v (make-vector 100 0))) (vector-set! v at i) v))
         (define (nest i) (if (= i 0) '() (if (odd? i) (list (nest (quotient i 2))) (cons '() (nest (/ i 2))))))
         (define large (expt 2 200)) (define long (make-string 300 #\\a)) (define zeros (vector->list (board 0 0)))
         (define keys (do ((i 1 (+ i 1)) (keys '() (cons {key} keys))) ((> i 3000) keys)))
         (define h ({maker}))
         (for-each (lambda (key) (hash-table-set! h key key)) keys)
         (display (length (filter (lambda (key) (eq? key (hash-table-ref/default h key #f))) keys)))"
    );
    run("kamin-sicp -q --max-steps 4000000", program).gives(0, "3000");
}

#[test]
fn a_table_spreads_keys_of_every_kind() {
    let atoms =
        ["(/ 1 i)", "(* i large)", "(/ i (+ large 1))", "(* i 1.5)", "(lambda () i)", "(delay i)"];
    let wholes = [
        "(board i 0)",
        "(board i 99)",
        "(append zeros (list i))",
        "(list zeros (vector (/ i 7)))",
        "(string-append long (number->string i))",
        "(nest i)",
    ];
    for key in atoms.into_iter().chain(wholes) {
        fills("make-equal-hash-table", key);
        fills("make-strong-eqv-hash-table", key);
    }
}

#[test]
fn a_table_finds_an_object_wherever_the_collector_moves_it() {
    let program = "(define h (make-strong-eqv-hash-table))
        (define keys (do ((i 0 (+ i 1)) (keys '() (cons (list i) keys))) ((= i 200) keys)))
        (for-each (lambda (key) (hash-table-set! h key 1) (hash-table-ref/default h (list 0) 0)) keys)
        (display (apply + (map (lambda (key) (hash-table-ref/default h key 0)) keys)))
        (display (map car (list-tail (hash-table-keys h) 190)))";
    let usual = run("kamin-sicp -q", program);
    assert!(usual.out.starts_with("200("), "{usual:?}");
    for flags in ["--collect-always", "--collect-seed 1", "--collect-seed 2", "--pass need"] {
        run(&format!("kamin-sicp -q {flags}"), program).gives(0, &usual.out);
    }
}

#[test]
fn equal_keys_with_cycles_or_much_sharing_are_one_key() {
    let program = "(define (ring n) (let ((l (vector->list (make-vector n 7)))) (set-cdr! (last-pair l) l) l))
        (define (doubled n) (if (= n 0) '() (let ((half (doubled (- n 1)))) (cons half half))))
        (define h (make-equal-hash-table))
        (for-each (lambda (n) (hash-table-update!/default h (ring n) 1+ 0)) '(1 2 63 64 65 1000))
        (hash-table-set! h (doubled 40) 'found)
        (display (list (hash-table-ref h (ring 3)) (hash-table-ref/default h (doubled 40) #f)))";
    run("kamin-sicp -q --max-steps 5000000", program).gives(0, "(6 found)");
}

#[test]
fn symbols_that_are_dropped_are_given_back() {
    let program = "(define (name i) (string->symbol (string-append \"s\" (number->string i))))
        (define kept (list (name 7) (vector (name 8)))) (define (quoted) 's9) (quoted)
        (eval (list 'define (name 10) 5) user-initial-environment)
        (do ((i 0 (+ i 1))) ((= i 60000)) (name i) (integer->char (+ i 65536)))
        (do ((i 0 (+ i 1))) ((= i 30000)) (eval `((lambda (,(name i)) ,(name i)) 1) user-initial-environment))
        (define afterwards (list (eq? (car kept) 's7) kept (eq? (quoted) (name 9)) s10))
        (display afterwards)";
    run("kamin-sicp -q --max-memory 1", program).gives(0, "(#t (s7 #(s8)) #t 5)");
}

#[test]
fn a_message_only_describes_a_large_number() {
    run("kamin-sicp -q", "(car (expt 2/3 1000)) (car (expt 3 1000))")
        .says(&["<fraction of 2586 bits>", "<integer of 1585 bits>"]);
}

/// The places of the first cause in each row that differs.
fn causes(columns: &str, program: &str) -> Vec<String> {
    let json = run(&format!("kamin compare --json --with {columns}"), program).json();
    let rows = json["rows"].as_array().unwrap().iter().filter(|row| row["verdict"] == "differs");
    let places = |row: &serde_json::Value| {
        let sites = row["causes"][0]["sites"].as_array().unwrap_or_else(|| panic!("{row:#}"));
        sites.iter().map(|site| site["source"].as_str().unwrap()).collect()
    };
    rows.map(places).collect()
}

#[test]
fn each_of_many_small_rows_gets_its_cause() {
    let rows = "(k 1 (print 1)) (define (g) 0) (k (k 2 (print 2)) (print 3)) (h) ".repeat(200);
    let program = format!("(define (k a b) a) (define (h) (k 0 (/ 1 0))) {rows}");
    let expected = ["(print 1)", "(print 3)(print 2)", "(/ 1 0)"].repeat(200);
    assert_eq!(causes("scheme,sasl", &program), expected);
}

#[test]
fn a_cause_is_found_in_an_early_row_of_a_long_program() {
    let program = format!(
        "(define n 0) (define (k a b) a) (k 0 (set n 1)) {} n",
        "(k 1 (+ 1 1)) ".repeat(40)
    );
    assert_eq!(causes("scheme,scheme:need", &program), ["(set n 1)"]);
}

/// One experiment must not leave its changes to a string, or its use of `random`, to the next.
#[test]
fn experiments_that_share_a_start_do_not_disturb_one_another() {
    let program = r#"(define s (string #\a)) (define (k a b c) a)
        (define (next!) (string-set! s 0 (integer->char (+ 1 (char->integer (string-ref s 0))))))
        (begin (k (+ 1 1) (next!) (+ 2 2)) (next!) (string-copy s))"#;
    assert_eq!(causes("sicp,sicp:need", program), ["(next!)"]);
    let program = "(define (k a b c) a) (begin (k (+ 1 1) (random 9) (+ 2 2)) (random 1000000))";
    assert_eq!(causes("sicp,sicp:need", program), ["(random 9)"]);
}

#[test]
fn a_rewriting_is_not_charged_for_the_body_that_it_shares() {
    let collections = |depth: usize| {
        let program = format!("{}0{}", "(let ((a 1)) ".repeat(depth), ")".repeat(depth));
        let settings = kamin_core::Settings::default();
        let mut sicp = kamin_core::Interpreter::new(kamin_sicp::DIALECT, settings, std::io::sink());
        sicp.eval_text(&program).unwrap();
        sicp.view().collections()
    };
    assert!(collections(3000) < 20, "{}", collections(3000));
}

//! Traces, diagrams, and the stepper's page as a file. `web/test` has the page at work.

use expect_test::expect;

use crate::support::{Folder, assert_in_order, run};

#[test]
fn the_call_trace_nests_calls_and_thunks() {
    let trace = run(
        "kamin-sasl -q --trace calls",
        "(define (f x y) (+ x (g x))) (define (g z) z) (f (* 2 3) (car 1))",
    )
    .err;
    expect![[r#"
        delay #1[(* 2 3)]
        delay #2[(car 1)]
        (f #1[(* 2 3)] #2[(car 1)])
        | force #1[(* 2 3)] for x in (+ x (g x))
        | => 6
        | (g 6)
        | | reuse #1[(* 2 3)] => 6
        | => 6
        => 12
    "#]]
    .assert_eq(&trace);
}

#[test]
fn a_trace_starts_afresh_after_an_error_and_stays_narrow_when_deep() {
    let run = run(
        "kamin-basic -q --trace calls",
        "(define f (n) (+ 1 (if n (f (- n 1)) x))) (f 500) (set x 0) (f 0)",
    );
    assert!(
        run.err.ends_with("\n(f 0)\n=> 1\n") && run.err.lines().all(|line| line.len() < 120),
        "{}",
        run.err
    );
}

#[test]
fn the_machine_trace_has_sicps_labels_saves_and_restores() {
    run("kamin-scheme --trace machine", "(define y (if (set x nil) 1 2))").gives(0, "y\n").says(&[
        "eval-dispatch",
        "ev-definition ",
        "ev-if ",
        "| save exp env continue",
        "ev-assignment ",
        "exp=nil env=global val=- continue=ev-assignment-1 | goto ev-variable",
        "ev-if-decide ",
        "| restore exp env continue | goto ev-if-alternative",
        "ev-definition-1 ",
        "done ",
    ]);
    run("kamin-scheme --pass name --trace machine", "((lambda (x) x) (+ 1 2))")
        .says(&["argl=(#1[(+ 1 2)])", "thunk-update"]);
}

#[test]
fn observing_changes_no_result() {
    let program = "(define (k a b) (cons a b)) (set l (k (print 1) (/ 1 0))) (car l) l";
    for flags in ["", "--trace calls", "--trace machine", "--diagram out.svg", "--stats"] {
        run(&format!("kamin-sasl {flags}"), program).gives(0, "k\n(... ...)\n1\n1\n(1 ...)\n");
    }
}

fn graph(dialect: &str, program: &str) -> String {
    let folder = Folder::new();
    folder.run(&format!("kamin {dialect} -q --full-graph --diagram out.svg"), program).gives(0, "");
    folder.read("out.svg")
}

#[test]
fn a_graph_draws_sharing_and_cycles_once_and_leaves_out_built_ins() {
    let svg = graph("scheme", "(set a '(1 2)) (set b (cons 0 a))");
    assert_eq!((svg.matches("class='pair'").count(), svg.contains("primitive")), (3, false));
    let svg = graph("sasl", "(set ring (cons (+ 1 2) ring)) (null? (cdr ring))");
    assert_in_order(&svg, &["ring", "#1 delayed", "(+ 1 2)"]);
    assert_eq!(svg.matches("class='pair'").count(), 1);
}

#[test]
fn a_thunk_has_one_number_whether_or_not_it_is_watched() {
    let program = "(define (from n) (cons n (from (+ n 1)))) (define (skip l) (if (< (car l) 0) \
        (skip (cdr l)) l)) (skip (from -50))";
    let folder = Folder::new();
    folder
        .run("kamin-sasl --full-graph --diagram out.svg --trace calls", program)
        .says(&["delay #203[(from (+ n 1))]"]);
    assert_eq!(folder.read("out.svg"), graph("sasl", program));
    assert!(folder.read("out.svg").contains("#203 delayed"));
}

#[test]
fn a_top_level_function_is_folded_into_its_row() {
    let svg = graph("scheme", "(define (adder n) (lambda (m) (+ m n))) (define add (adder 1))");
    assert_in_order(&svg, &[">adder<", ">λ (n)<", "class='closure'", "(+ m n)", "class='frame'"]);
    assert_eq!(
        (svg.matches("class='closure'").count(), svg.matches("class='to-frame'").count()),
        (1, 1)
    );
}

#[test]
fn a_graph_of_a_large_heap_is_cut_and_says_so() {
    let svg = graph(
        "scheme",
        "(define (upto n) (if (= n 0) nil (cons n (upto (- n 1))))) (set l (upto 100000))",
    );
    assert!(svg.len() < 20_000 && svg.contains("too far away to draw"));
}

#[test]
fn program_text_stays_text_in_a_diagram_and_a_page() {
    let program = "(set <b> '(</script> <!-- &amp)) (define (f <i>) \"</svg>)";
    let svg = graph("scheme", program);
    assert_in_order(&svg, &["&lt;b&gt;", "&lt;/script&gt;", "&amp;amp"]);
    // Windows allows no `<` in a file's name.
    let name = if cfg!(windows) { "&b.sch" } else { "<b>.sch" };
    let folder = Folder::new().with(name, program);
    folder.run(&format!("kamin run -q {name} --diagram out.svg"), "").gives(0, "");
    assert_in_order(&folder.read("out.svg"), &["&lt;b&gt;", "&lt;/script&gt;", "&amp;amp"]);
    folder.run(&format!("kamin step {name} -o page.html"), "").gives(0, "");
    let page = folder.read("page.html");
    assert_eq!(page.matches("</script>").count(), 2);
    assert!(["<b>", "<i>", "<!--"].iter().all(|text| !page.contains(text)));
}

#[test]
fn a_long_run_is_cut_and_its_page_is_under_5_mb() {
    let program = "(define (grow n l) (if (= n 0) l (let ((a (list n l l))) (grow (- n 1) (cons \
        (lambda () a) a))))) (grow 999 nil) 'after";
    let folder = Folder::new();
    let run = folder.run(
        "kamin step -o page.html --with scheme,sasl,scheme:name,scheme:dynamic --max-steps 99999",
        program,
    );
    run.gives(0, "").says(&["cut at 2000 steps"]);
    let page = folder.read("page.html");
    assert!(page.len() < 5_000_000 && page.contains("result is `after`"), "{} bytes", page.len());
}

#[test]
fn a_file_that_cannot_be_written_is_named() {
    run("kamin-scheme --diagram no/out.svg", "1").gives(2, "1\n").says(&["no/out.svg"]);
    let folder = Folder::new().with("p.sch", "1");
    folder.run("kamin step p.sch -o ./p.sch", "").gives(2, "").says(&["not be overwritten"]);
    folder.run("kamin scheme --diagram p.sch", "").gives(2, "").says(&["is a program"]);
    assert_eq!(folder.read("p.sch"), "1");
}

#[test]
fn only_a_picture_is_overwritten_whatever_a_program_is_called() {
    for name in ["work.scm", "work", "work.sch.txt"] {
        let folder = Folder::new().with(name, "(print 1)");
        folder.run(&format!("kamin-scheme {name} --diagram {name}"), "").gives(2, "");
        folder.run(&format!("kamin-scheme --diagram {name}"), "2").gives(2, "");
        folder
            .run("kamin-scheme -i", format!(":diagram {name}"))
            .says(&["will not be overwritten"]);
        assert_eq!(folder.read(name), "(print 1)");
    }
    let folder = Folder::new().with("odd.svg", "1");
    folder.run("kamin-scheme odd.svg --diagram ./odd.svg", "").gives(2, "");
    for _ in 0..2 {
        folder.run("kamin-scheme odd.svg --diagram picture", "").gives(0, "1\n");
    }
}

#[test]
fn a_trace_has_only_the_calls_that_were_written() {
    let program = "(define (f a . more) a) (f 1 2 3) (map f '(1 2))";
    expect_test::expect![[r#"
        (f 1 2 3)
        => 1
        (map #[compound-procedure f] (1 2))
        | (f 1)
        | => 1
        | (f 2)
        | => 2
        => (1 2)
    "#]]
    .assert_eq(&run("kamin sicp -q --trace calls", program).err);
    assert!(run("kamin sicp -q --trace calls --insides", program).err.contains("%map"));
}

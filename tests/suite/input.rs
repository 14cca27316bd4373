//! Text as people save it, and messages about text.

use crate::support::{Folder, run};

#[test]
fn files_and_pipes_are_read_in_any_usual_encoding() {
    let text = "; café\r\n'(é 1)\r'x";
    let utf16: Vec<u8> =
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect();
    for bytes in
        [format!("\u{feff}{text}\u{1a}").as_bytes(), &utf16, b"; caf\xe9\r\n\x92(\xe9 1)\r'x"]
    {
        Folder::new().with("p", bytes).run("kamin-scheme p", "").gives(0, "(é 1)\nx\n");
        run("kamin-scheme", bytes).gives(0, "(é 1)\nx\n");
    }
}

#[test]
fn typeset_characters_mean_what_was_typed() {
    let text =
        "#!/usr/bin/env kamin-scheme\n(car\u{a0}‘(x’))\u{c}(\u{2212}\u{2003}1\u{200b} \u{2212}2)";
    run("kamin-scheme", text).gives(0, "x'\n3\n");
}

#[test]
fn what_is_not_text_gets_one_message() {
    let noise: Vec<u8> = (1..=255).cycle().step_by(7).take(500).collect();
    let files: [(&[u8], &str); 5] = [
        (b"PK\x03\x04\x14\0word/document.xml", "word-processor"),
        (b"{\\rtf1 (+ 1 2)}", "RTF"),
        (b"%PDF-1.7\n1\n", "PDF"),
        (b"1\n2\n\x7fELF\0\0\0\0\0\0", "binary"),
        (&noise, "binary"),
    ];
    for (bytes, kind) in files {
        let run = Folder::new().with("p", bytes).run("kamin-basic p", "");
        assert_eq!(run.gives(2, "").says(&[kind, "not plain text"]).err.lines().count(), 1);
    }
}

#[test]
fn an_error_shows_its_place_in_characters_and_its_line() {
    let expected = "\
error: unknown variable `totl`
 --> stdin:2:10
  |
2 | (list 'é totl)
  |          ^^^^
  |
  = help: did you mean `total`?
";
    assert_eq!(
        run("kamin-scheme", "(set total 3)\r\n(list 'é totl)\r\ntotal").gives(1, "3\n3\n").err,
        expected
    );
}

#[test]
fn an_unclosed_form_points_at_where_it_opened() {
    run("kamin-basic", "1\n (begin (+ 1\n2")
        .gives(1, "1\n")
        .says(&["expected 2 more `)`", "stdin:2:2"]);
}

#[test]
fn stray_punctuation_is_a_warning_and_many_give_few() {
    run("kamin-basic", "(+ 1 2)), 4 .").gives(0, "3\n4\n").says(&["warning", "`)`", "`,`", "`.`"]);
    assert_eq!(
        run("kamin-basic", ")".repeat(50_000)).gives(0, "").err.matches("warning: ").count(),
        10
    );
}

#[test]
fn a_message_stays_short_whatever_is_in_it() {
    let long = "x".repeat(100_000);
    let programs = [
        format!("{}{long} {long}", " ".repeat(100_000)),
        format!("(+ 1 '({}))", "1 ".repeat(100_000)),
        format!("(let ({long}) 1)"),
        format!("(define ({long} {long}) (car 1)) (list ({long} 1)) ({long})"),
        format!("(car {})", "9".repeat(20_000)),
        format!("(error '{long}) (load {long}) (check-expect '{long} 1)"),
        "(define (grow n l) (if (= n 0) (+ 1 l) (grow (- n 1) (cons l l)))) (grow 200 nil)"
            .to_owned(),
    ];
    for program in programs {
        let run = run("kamin-scheme -q", program);
        assert!(run.status == Some(1) && run.err.len() < 2500, "{}", run.err.len());
    }
}

#[test]
fn a_message_carries_no_escape_sequence_from_the_program() {
    let run = run("kamin-scheme", "(+ 1 '\u{1b}[2J) \u{1b}]0;title");
    assert!(!run.says(&["␛[2J", "␛]0"]).err.contains('\u{1b}'));
}

#[test]
fn text_that_follows_a_file_has_places_of_its_own() {
    let folder = Folder::new().with("one.sch", "(define (f) 1)\n(car 1)\n");
    folder.run("kamin reduce one.sch -e (f) -e oops", "").says(&["one.sch:2:1", "-e:2:1"]);
    folder.run("kamin compare one.sch -e )", "").says(&["-e:1:1"]);
}

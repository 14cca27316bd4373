//! `kamin test --gradebook`.

use crate::support::{Folder, Run};

const CANVAS: &str = "\
Student,ID,SIS Login ID,Section,Work_1 (77),Work_10 (78),Current Score
,,,,Manual Posting,,
    Points Possible,,,,10.00,5.00,(read only)
\"É, a\",101,first,One,,=1+1,
\"B, b\",102,second,One,4.00,2,
\"C, c\",103,third,One,6.50,,
\"D, d\",104,fourth,One,EX,,
";

const MOODLE: &str = "\
Identifier,Full name,Status,Grade,Maximum grade,Last modified (grade),Feedback comments
Participant 101,A,Submitted,,50.00,-,\"one\r\ntwo\"
Participant 1010,B,No submission,3.00,50.00,-,
";

fn fill(book: impl AsRef<[u8]>, flags: &str) -> Run {
    let folder = Folder::new()
        .with("checks.scm", "(check-expect (f) 1) (check-expect (f) 1) (check-expect (f) 2)")
        .with("book.csv", book)
        .with("canvas/a_101_9001_hw.scm", "(define (f) 1)")
        .with("canvas/b_102_9002_hw.pdf", "")
        .with("canvas/d_104_9003_hw.scm", "(define (f) 1)")
        .with("canvas/e_105_9004_hw.scm", "(define (f) 1)")
        .with("moodle/A_101_assignsubmission_file/hw.scm", "(define (f) 2)")
        .with("two/A_101_assignsubmission_file/hw.scm", "(define (f) 1)")
        .with("logins/third/hw.scm", "(define (f) 2)");
    folder
        .run(&format!("kamin test --checks checks.scm --gradebook book.csv --students {flags}"), "")
}

const FROM_CANVAS: &str = "canvas canvas --column=work_1";

fn filled() -> String {
    CANVAS.replace("One,,=", "One,6.67,=")
}

#[test]
fn one_column_of_canvas_is_filled_in_and_each_doubt_is_named() {
    fill(CANVAS, FROM_CANVAS).gives(1, &filled()).says(&[
        "C, c (id 103): handed nothing in",
        "D, d (id 104): excused",
        "e (id 105) has no row",
        "B, b (id 102): has nothing that can be run, so the cell stays",
    ]);
    fill(CANVAS, "folders logins --column work_1").gives(1, &CANVAS.replace("6.50", "3.33"));
}

#[test]
fn a_grade_that_is_changed_is_reported_with_both_values() {
    let run = |old: &str| fill(CANVAS.replace("6.50", old), "folders logins --column work_1");
    for old in ["6.50", "0", "B+"] {
        run(old).says(&[&format!("C, c (id 103): the grade {old} is changed to 3.33")]);
    }
    for old in ["", "3.33", "3.3300", "\"3,33\""] {
        assert!(!run(old).err.contains("changed"), "{old}");
    }
}

#[test]
fn moodles_worksheet_is_filled_in_whatever_its_language() {
    let filled = "Participant 101,A,Submitted,16.67,50.00,-,\"one\r\ntwo\"\r\nParticipant 1010,B,No submission,3.00";
    fill(MOODLE, "folders moodle").prints(&[filled]).says(&["B (id 1010): handed nothing in"]);
    fill(MOODLE.replace("Submitted", "Submitted - 2 hours late - Graded"), "folders moodle")
        .says(&["A (id 101): the upload was late"]);
    let german = "ID;Vollständiger Name;Bewertung;Bestwertung\nTeilnehmer/in101;A;;50,00\n";
    fill(german, "folders moodle --column Bewertung")
        .gives(1, &german.replace(";;", ";16.67;"))
        .says(&["separator is ';'"]);
}

#[test]
fn a_gradebook_is_read_as_any_spreadsheet_saves_it() {
    let with = |text: String, separator| {
        text.replace(", ", "\0").replace(',', separator).replace('\0', ", ")
    };
    let wide = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let crlf = |text: String| text.replace('\n', "\r\n");
    let european = |text: String| with(text, ";").replace('"', "").replace(".00", ",00");
    let files = [
        (
            format!("\u{feff}{}", crlf(CANVAS.to_owned())).into_bytes(),
            format!("\u{feff}{}", crlf(filled())),
        ),
        (CANVAS.replace('\n', "\r").into_bytes(), crlf(filled())),
        (CANVAS.chars().map(|mark| mark as u8).collect(), filled()),
        (wide(&format!("\u{feff}{}", with(CANVAS.to_owned(), "\t"))), filled()),
        (format!("sep=;\n{}", european(CANVAS.to_owned())).into_bytes(), european(filled())),
        (
            CANVAS.replace("EX,,", "EX").replace(",101,", ",101.0,").into_bytes(),
            filled().replace(",101,", ",101.0,"),
        ),
    ];
    for (saved, expected) in files {
        fill(saved, FROM_CANVAS).gives(1, &expected);
    }
}

#[test]
fn a_gradebook_that_cannot_be_filled_in_says_why() {
    let books = [
        (CANVAS.to_owned(), "", "--column: it has `Work_1 (77)` and `Work_10 (78)`"),
        (CANVAS.to_owned(), "--column Work", "no assignment `Work`"),
        (CANVAS.replace("Work_10", "Work_1"), "--column Work_1", "which is meant"),
        (CANVAS.to_owned(), "--column Section", "more than 0 points"),
        (CANVAS.replace("10.00", ""), "--column Work_1", "more than 0 points"),
        (CANVAS.replace("Points", ""), "--column Work_1", "no row `Points Possible`"),
        (MOODLE.replace("Maximum grade", "Scale"), "", "on a scale"),
        ("name,score\n".to_owned(), "", "neither"),
        ("PK\u{3}\u{4}".to_owned(), "", "save it as CSV"),
        (String::new(), "", "empty"),
    ];
    for (book, flags, cause) in books {
        fill(book, &format!("canvas canvas {flags}")).gives(2, "").says(&["book.csv", cause]);
    }
}

#[test]
fn the_files_other_numbers_settle_what_is_a_thousand() {
    let cases = [
        ("1,500", "7.50", Some("1000")),
        ("1,500", "7,5", Some("1")),
        ("1.500", "7,50", Some("1000")),
        ("1.500", "0.125", Some("1")),
        ("1,500", "1,000,000", Some("1000")),
        ("1,500.00", "", Some("1000")),
        ("1.500,00", "", Some("1000")),
        ("1\u{202f}500", "", Some("1000")),
        ("1’500.0", "", Some("1000")),
        ("1,500E+03", "", Some("1000")),
        ("１５００．００", "", Some("1000")),
        ("1,50,000", "", Some("100000")),
        ("1,500", "7", None),
        ("1.500", "2.250", None),
    ];
    for (most, other, expected) in cases {
        let canvas = |grade| {
            format!(
                "Student;ID;Section;A (1);B (2)\nPoints Possible;;;{most};9\nA;101;1.5;{grade};{other}\n"
            )
        };
        let moodle = |grade| {
            format!(
                "Identifier;Full name;Grade;Maximum grade\nP 101;A;{grade};{most}\nP 7;Z;{other};9\n"
            )
        };
        let books: [(&dyn Fn(_) -> String, _); 2] =
            [(&canvas, "canvas canvas --column A"), (&moodle, "folders two")];
        for (book, flags) in books {
            let run = fill(book(""), flags);
            match expected {
                Some(grade) => run.gives(1, &book(grade)),
                None => run.gives(2, "").says(&[most, "thousands or decimals"]),
            };
        }
    }
}

#[test]
fn column_only_leaves_out_the_other_assignments() {
    let expected = "\
Student,ID,SIS Login ID,Section,Work_10 (78)
,,,,
    Points Possible,,,,5.00
\"É, a\",101,first,One,3.33
\"B, b\",102,second,One,2
\"C, c\",103,third,One,
\"D, d\",104,fourth,One,3.33
";
    fill(CANVAS, "canvas canvas --column work_10 --column-only").gives(1, expected);
    assert_eq!(
        fill(MOODLE, "folders moodle --column-only").out,
        fill(MOODLE, "folders moodle").out
    );
}

//! The ways in which Moodle and Canvas name what they hand out, and whose marks those become.

use crate::support::{Folder, Run};

const RIGHT: &str = "(define (f) 1)";
const WRONG: &str = "(define (f) 0)";

fn fill(book: &str, files: &[(&str, &str)], flags: &str) -> Run {
    let folder = Folder::new().with("checks.scm", "(check-expect (f) 1)").with("book.csv", book);
    let add =
        |folder: Folder, (name, text): &(&str, &str)| folder.with(&format!("class/{name}"), text);
    let line = format!(
        "kamin test --dialect sicp --checks checks.scm --gradebook book.csv class --students {flags}"
    );
    files.iter().fold(folder, add).run(&line, "")
}

/// The last cell but one of each row below the header.
fn grades(run: &Run) -> Vec<&str> {
    run.out.lines().skip(1).map(|line| line.rsplit(',').nth(1).unwrap()).collect()
}

const TEAMS: &str = "\
Identifier,Full name,Status,Group,Grade,Maximum grade
Participant 11,Student A,Submitted,R&D: é_1,,10
Participant 12,Student B,Submitted,Team 1-1,,10
Participant 13,Student C,Submitted,R&D: é_1,,10
Participant 14,Student D,Submitted,Team 11,,10
Participant 15,Student E,Submitted,Default group,,10
";

#[test]
fn every_member_of_a_moodle_group_gets_its_mark_with_or_without_folders() {
    let german = TEAMS.replace(
        "Identifier,Full name,Status,Group,Grade,Maximum grade",
        "ID,Name,Status,Gruppe,Note,Max",
    );
    for (book, flags) in [(TEAMS, "folders"), (&german, "folders --column Note")] {
        for joint in ["/", "_/", "_"] {
            let owners =
                ["Ramp;D e\u{301} 1_12", "Team 1-1_11", "Team 11_13", "Default group", "Team 9_14"];
            let names = owners.map(|owner| format!("{owner}_assignsubmission_file{joint}hw.scm"));
            let works = [RIGHT, WRONG, RIGHT, WRONG, WRONG];
            let files: Vec<_> = names.iter().map(String::as_str).zip(works).collect();
            let run = fill(book, &files, flags);
            assert_eq!(grades(&run), ["10", "0", "10", "10", "0"], "{joint} {}", run.err);
            run.says(&["Team 9_14", "has no row in the gradebook: no group has that name"]);
        }
    }
}

#[test]
fn an_older_moodle_has_a_copy_for_each_member() {
    let files = [
        ("Team 1-1-Student B_12_assignsubmission_file_/hw.scm", RIGHT),
        ("Team 11-Participant_14_assignsubmission_file_/hw.scm", WRONG),
    ];
    assert_eq!(grades(&fill(TEAMS, &files, "folders")), ["", "10", "", "0", ""]);
}

#[test]
fn a_groups_number_is_no_students_even_in_a_worksheet_without_groups() {
    let book = "Identifier,Full name,Grade,Maximum grade\nParticipant 1,Student A,,10\nParticipant 2,Student B,,10\n";
    let files = [
        ("Team A_1_assignsubmission_file/hw.scm", RIGHT),
        ("B Student_2_assignsubmission_file/hw.scm", RIGHT),
    ];
    assert_eq!(
        grades(fill(book, &files, "folders").says(&["that number is Student A's"])),
        ["", "10"]
    );
}

#[test]
fn without_folders_a_student_loads_their_own_files_and_no_others() {
    let files = [
        ("Student A_11_assignsubmission_file_hw.scm", "(load \"my_lib.txt\")"),
        ("Student A_11_assignsubmission_file_my_lib.txt", RIGHT),
        ("Student A_11_assignsubmission_onlinetext_onlinetext.html", ""),
        (
            "Student B_12_assignsubmission_file_hw.scm",
            "(load \"Student A_11_assignsubmission_file_my_lib.txt\")",
        ),
    ];
    let run = fill(TEAMS, &files, "folders");
    assert_eq!(
        grades(run.says(&["Student A_11_assignsubmission_file: left out: onlinetext.html"]))[..2],
        ["10", "0"]
    );
}

#[test]
fn the_gradebooks_ids_settle_where_a_canvas_name_ends() {
    let book = "Student,ID,HW (1),Quiz (2)\nPoints Possible,,10,5\nA,7,,\nB,5002,,\nC,5003,,\n";
    let files = [
        ("a_7_9001_2024_hw.scm", RIGHT),
        ("team_101_5002_9002_hw.scm", WRONG),
        ("team_7_LATE_5003_9003_7_1_hw.scm", RIGHT),
    ];
    let run = fill(book, &files, "canvas --column HW");
    assert_eq!(
        (&grades(&run)[1..], run.err.as_str()),
        (&["10", "0", "10"][..], "warning: team_7: the upload was late\n")
    );
}

#[test]
fn two_groups_whose_folders_would_have_one_name_are_not_guessed_between() {
    let book = "Identifier,Full name,Group,Grade,Maximum grade\n\
        Participant 1,Student A,Lab 1/2,,10\nParticipant 2,Student B,Lab 12,,10\n";
    let run = fill(book, &[("Lab 12_6_assignsubmission_file/hw.scm", RIGHT)], "folders");
    assert_eq!(grades(run.says(&["the names of several groups are like it"])), ["", ""]);
}

#[test]
fn a_backup_or_a_hidden_file_is_litter_only_beside_its_original() {
    let files = [
        ("Student A_11_assignsubmission_file/.hw.scm", RIGHT),
        ("Student A_11_assignsubmission_file/._.hw.scm", WRONG),
        ("Student B_12_assignsubmission_file/hw.scm", RIGHT),
        ("Student B_12_assignsubmission_file/hw.scm~", WRONG),
        ("Student B_12_assignsubmission_file/#more.scm#", WRONG),
    ];
    let run = fill(TEAMS, &files, "folders");
    assert_eq!(grades(run.says(&["left out: #more.scm#"]))[..2], ["10", "10"]);
    assert!(!run.err.contains("hw.scm~") && !run.err.contains("._"), "{}", run.err);
}

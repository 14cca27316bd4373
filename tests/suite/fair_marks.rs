//! Three properties of every grade, on generated checks and classes.

use kamin_core::{Dialect, Interpreter, Settings};
use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use serde_json::Value;

use crate::support::grades::column;
use crate::support::{Folder, Run, for_all};

/// A function to write: its name, its body in terms of `a`, and a check of it.
type Task = (&'static str, &'static str, &'static str);

/// Some have names that a dialect or its prelude has too. Some checks use predefined functions.
const TASKS: [Task; 8] = [
    ("double", "(+ a a)", "(check-expect (double 4) (* 2 4))"),
    ("negative", "(- 0 a)", "(check-assert (not (< 0 (negative 3))))"),
    ("wrap", "(cons a '())", "(check-expect (car (wrap 1)) (mod 5 2))"),
    ("inverse", "(/ 1 a)", "(check-error (inverse 0))"),
    ("abs", "(if (< a 0) (- 0 a) a)", "(check-within (abs -3) 3 0)"),
    ("length", "(if (null? a) 0 (+ 1 (length (cdr a))))", "(check-expect (length '(a b)) 2)"),
    ("cadr", "(car (cdr a))", "(check-error (cadr 1))"),
    ("mirror", "(reverse a)", "(check-expect (reverse (mirror '(1 2))) (append '(1) '(2)))"),
];

#[derive(Clone, Debug)]
struct Homework {
    dialect: &'static str,
    /// Each task, with how its problem begins.
    problems: Vec<(Task, &'static str)>,
}

/// A student's answer to each task: none, a right one, or a wrong one.
type Answers = Vec<Option<bool>>;

fn homework(headings: &'static [&'static str]) -> impl Strategy<Value = Homework> {
    let problems = (subsequence(&TASKS, 1..5), prop::collection::vec(select(headings), 4));
    (select(&["sicp", "uscheme", "scheme", "sasl"]), problems).prop_map(
        |(dialect, (tasks, headings))| Homework {
            dialect,
            problems: tasks.into_iter().zip(headings).collect(),
        },
    )
}

const DECLARED: [&str; 2] = ["(problem NAME)", "(problem on-NAME (defines NAME))"];
const ANY: [&str; 4] = [DECLARED[0], DECLARED[1], "(problem on-NAME)", ""];

fn answers() -> impl Strategy<Value = Answers> {
    prop::collection::vec(any::<Option<bool>>(), 4)
}

impl Homework {
    fn dialect(&self) -> Dialect {
        *kamin::DIALECTS.iter().find(|dialect| dialect.name == self.dialect).unwrap()
    }

    fn define(&self, name: &str, body: &str) -> String {
        match self.dialect {
            "uscheme" => format!("(define {name} (a) {body})\n"),
            _ => format!("(define ({name} a) {body})\n"),
        }
    }

    fn work(&self, answers: &Answers) -> String {
        let answer = |(((name, body, _), _), is_right): (&(Task, _), &Option<bool>)| {
            Some(self.define(name, if (*is_right)? { body } else { "7" }))
        };
        self.problems.iter().zip(answers).filter_map(answer).collect()
    }

    /// `files` are within the class, and have no extension yet.
    fn grade(&self, files: &[(String, String)], flags: &str) -> Run {
        let extension = self.dialect().extension;
        let problem = |((name, _, check), heading): &(Task, &str)| {
            format!("{} {check}\n", heading.replace("NAME", name))
        };
        let mut folder = Folder::new().with(
            &format!("checks.{extension}"),
            self.problems.iter().map(problem).collect::<String>(),
        );
        for (name, text) in files {
            folder = folder.with(&format!("class/{name}.{extension}"), text);
        }
        folder.run(
            &format!(
                "kamin test --checks checks.{extension} class --json --max-steps 9000 {flags}"
            ),
            "",
        )
    }

    fn flags(&self) -> String {
        format!("--students folders --prelude --dialect {}", self.dialect)
    }
}

#[test]
fn an_empty_file_scores_nothing_or_the_instructor_is_told() {
    for_all(60, homework(&ANY), |homework| {
        let run = homework.grade(&[("a/hw".to_owned(), String::new())], &homework.flags());
        for check in column(&run.json(), "checks")[0].as_array().unwrap() {
            let task = homework.problems.iter().find(|((.., text), _)| check["source"] == *text);
            let ((name, ..), heading) = task.unwrap();
            let is_told = run.err.lines().any(|line| {
                line.contains("an empty file passes")
                    && line.contains(&format!("({name} "))
                    && line.contains("defines")
            });
            prop_assert_eq!(check["passed"] == true, is_told, "{}", run.err);
            prop_assert!(!(is_told && DECLARED.contains(heading)));
        }
        Ok(())
    });
}

#[test]
fn a_students_row_is_the_same_alone_and_in_any_class() {
    let slips = [
        "",
        "(val x 1) (record r [a])",
        "(define (g) \"a)",
        "(define (loop) (loop)) (loop)",
        "(load ../m/hw.scm)",
        "\0",
    ];
    let classmates = prop::collection::vec(("[a-z]{2}", answers(), select(slips.to_vec())), 1..5);
    for_all(
        30,
        (homework(&ANY), answers(), classmates, any::<bool>()),
        |(homework, own, classmates, is_canvas)| {
            let file = |name: &str, id| {
                if is_canvas { format!("{name}_{id}_9{id}_hw") } else { format!("{name}/hw") }
            };
            let flags = if is_canvas { "--students canvas" } else { "--students folders" };
            let mut files = vec![(file("m", 100), homework.work(&own))];
            let row = |files: &[_]| -> Value {
                let report = homework.grade(files, flags).json();
                report["submissions"]
                    .as_array()
                    .unwrap()
                    .iter()
                    .find(|row| row["student"] == "m")
                    .unwrap()
                    .clone()
            };
            let alone = row(&files);
            for ((name, answers, slip), id) in classmates.iter().zip(101..) {
                files.push((file(name, id), homework.work(answers) + slip));
            }
            prop_assert_eq!(alone, row(&files));
            Ok(())
        },
    );
}

/// In the same file, the names that the answers themselves use are left alone: to redefine one of those
/// is to change the answer. In another file, every name is redefined.
#[test]
fn definitions_of_predefined_names_change_no_mark() {
    for_all(
        40,
        (homework(&DECLARED), answers(), select(&["0", "T", "a", "#t"])),
        |(homework, answers, junk)| {
            let mut interpreter =
                Interpreter::new(homework.dialect(), Settings::default(), std::io::sink());
            let _ = interpreter.load_library("prelude");
            let work = homework.work(&answers);
            let is_answer =
                |name: &str| homework.problems.iter().any(|((task, ..), _)| *task == name);
            let extras = |kept: &str| -> String {
                let is_kept = |name: &str| {
                    is_answer(name) || kept.split(['(', ')', ' ']).any(|word| word == name)
                };
                let names =
                    interpreter.environment().names().chain(["use", "load", "check-within"]);
                names
                    .filter(|name| !is_kept(name))
                    .map(|name| homework.define(name, junk))
                    .collect()
            };
            let files = [
                ("a/hw", work.clone()),
                ("b/hw", work.clone() + &extras(&format!("define {work}"))),
                ("c/hw", work.clone()),
                ("c/extras", extras("define")),
            ];
            let report = homework
                .grade(&files.map(|(name, text)| (name.to_owned(), text)), &homework.flags())
                .json();
            let passes = |row: usize| -> Vec<Value> {
                column(&report, "checks")[row]
                    .as_array()
                    .unwrap()
                    .iter()
                    .map(|check| check["passed"].clone())
                    .collect()
            };
            let right: Vec<Value> = answers[..homework.problems.len()]
                .iter()
                .map(|&answer| (answer == Some(true)).into())
                .collect();
            prop_assert_eq!(
                [passes(0), passes(1), passes(2)],
                [right.clone(), right.clone(), right]
            );
            Ok(())
        },
    );
}

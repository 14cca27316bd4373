//! The picture of a state: its stack, its rows, and that its arrows can be followed.

use crate::support::page::{Page, Step, boxes};
use crate::support::{Folder, project};

const FACT: &str = "(define (fact n) (if (= n 0) 1 (* n (fact (- n 1)))))";
const TOTAL: &str = "(define (total n sum) (if (= n 0) sum (total (- n 1) (+ sum n))))";
const FIBS: &str =
    "(define (zip-with f a b) (cons (f (car a) (car b)) (zip-with f (cdr a) (cdr b))))
    (define fibs (cons 0 (cons 1 (zip-with + fibs (cdr fibs)))))
    (car (cdr (cdr (cdr (cdr (cdr fibs))))))";

fn example(name: &str) -> String {
    std::fs::read_to_string(project().join("examples").join(name)).unwrap()
}

fn at_the_end(dialect: &str, program: &str) -> Vec<String> {
    let folder = Folder::new();
    folder.run(&format!("kamin {dialect} -q --diagram out.svg"), program).gives(0, "");
    boxes(&folder.read("out.svg"))
}

type Point = (i32, i32);

fn numbers_after(text: &str, start: &str, end: char) -> Vec<i32> {
    let numbers = text.split_once(start).unwrap().1.split(end).next().unwrap();
    numbers.split(' ').map(|number| number.parse().unwrap()).collect()
}

fn arrows(svg: &str) -> Vec<Vec<Point>> {
    let points = |line| {
        numbers_after(line, "class='line' d='M", '\'').chunks(2).map(|it| (it[0], it[1])).collect()
    };
    svg.lines().filter(|line| line.contains("class='line'")).map(points).collect()
}

/// Two corners of each box that has a border.
fn borders(svg: &str) -> Vec<[Point; 2]> {
    let corners = |line| {
        let [corner, width, height] = [("translate(", ')'), ("width='", '\''), ("height='", '\'')]
            .map(|(start, end)| numbers_after(line, start, end));
        [(corner[0], corner[1]), (corner[0] + width[0], corner[1] + height[0])]
    };
    let boxes =
        svg.lines().filter(|line| line.contains("translate(") && !line.contains("class='bare'"));
    boxes.map(corners).collect()
}

/// Whether two boxes or straight lines come within `margin` of each other.
fn meet(one: &[Point], other: &[Point], margin: i32) -> bool {
    let overlap = |side: fn(Point) -> i32| {
        let [one, other] =
            [one, other].map(|it| (side(it[0]).min(side(it[1])), side(it[0]).max(side(it[1]))));
        one.0 < other.1 + margin && other.0 < one.1 + margin
    };
    overlap(|point| point.0) && overlap(|point| point.1)
}

fn assert_readable(Step { sentence, svg, .. }: &Step) {
    let (arrows, borders) = (arrows(svg), borders(svg));
    let cross = |one: &[Point], other: &[Point]| {
        one.last() != other.last()
            && one.windows(2).any(|a| other.windows(2).any(|b| meet(a, b, 1)))
    };
    let earlier = |(index, arrow): (usize, &Vec<Point>)| {
        arrows[..index].iter().filter(|it| cross(it, arrow)).count()
    };
    assert_eq!(
        arrows.iter().enumerate().map(earlier).sum::<usize>(),
        0,
        "crossings: {sentence}\n{svg}"
    );
    for arrow in &arrows {
        assert!(arrow.len() <= 4, "bends: {sentence}");
        let mut others = borders.iter().filter(|border| !meet(&[arrow[0]; 2], *border, 0));
        assert!(
            others.all(|border| arrow.windows(2).all(|it| !meet(it, border, 0))),
            "{sentence}\n{svg}"
        );
    }
    for (index, border) in borders.iter().enumerate() {
        assert!(borders[..index].iter().all(|other| !meet(border, other, 0)), "{sentence}\n{svg}");
    }
    for rest in sentence.split("hunk #").skip(1) {
        let number: String = rest.chars().take_while(char::is_ascii_digit).collect();
        let is_marked =
            |before: &str| before.rsplit("<g>").next().unwrap().starts_with("<rect class='marked'");
        let mut places = svg
            .match_indices(&format!("data-thunk='{number}'"))
            .map(|(at, _)| at)
            .collect::<Vec<_>>();
        places.retain(|&at| is_marked(&svg[..at]));
        assert!(!places.is_empty(), "#{number} is not marked: {sentence}\n{svg}");
    }
}

#[test]
fn no_arrows_cross_and_none_has_more_than_two_bends() {
    let total = format!("{TOTAL} (total 5 0)");
    for (column, program, result) in [
        ("sasl", &*example("sieve.ssl"), "`5`."),
        ("sasl", FIBS, "`5`."),
        ("sasl", &total, "`15`."),
        ("scheme", &total, "`15`."),
        ("scheme", &example("counter.sch"), "`101`."),
    ] {
        let steps = Page::of(column, program).steps(1000);
        assert!(steps.last().unwrap().sentence.ends_with(result), "{program}");
        steps.iter().for_each(assert_readable);
        assert!(program == total || steps.iter().any(|step| arrows(&step.svg).len() > 3));
    }
}

#[test]
fn the_solutions_of_the_course_are_as_readable() {
    let catalogue = Page::of("scheme", "").ask("catalogue", serde_json::json!({}));
    for exercise in catalogue["exercises"].as_array().unwrap() {
        let [part, file, solution] =
            ["part", "file", "solution"].map(|it| exercise[it].as_str().unwrap());
        let source =
            std::fs::read_to_string(project().join("tools/course").join(part).join(file)).unwrap();
        let checks = source.lines().filter_map(|line| line.strip_prefix("(check-expect "));
        let calls: String = checks.take(2).map(|rest| format!("(= {rest}\n")).collect();
        let column = exercise["with"][0].as_str().unwrap();
        let steps = Page::of(column, &format!("{solution}{calls}")).limit(2000).steps(60);
        assert!(!steps.is_empty());
        steps.iter().for_each(assert_readable);
    }
}

#[test]
fn every_call_that_has_not_returned_has_its_frame() {
    let step = Page::of("scheme", &format!("{FACT} (fact 3)")).step_saying("frame, `n` is `0`");
    let waiting = [3, 2, 1].map(|n| format!("fact waits: (* {n} □) n {n}"));
    assert_eq!(
        step.boxes(),
        [&["top level".to_owned()], &waiting[..], &["fact n 0".to_owned()]].concat()
    );

    let step = Page::of("scheme", "(define (f n) (let ((m 5)) (+ m (* n 2)))) (- 0 (f 3))")
        .step_saying("gives `6`");
    assert_eq!(step.boxes()[1], "f waits: (+ 5 □) n 3 m 5");
}

#[test]
fn a_call_that_returns_is_shown_once_more_and_a_tail_call_replaces_its_caller() {
    let step = Page::of("scheme", &format!("{FACT} (fact 1)")).step_saying("returns");
    assert_eq!(step.boxes()[1..], ["fact next: (* 1 1) n 1", "fact n 0 returns 1"]);
    let step = Page::of("scheme", &format!("{TOTAL} (total 5 0)")).step_saying("Now `n` is `2`");
    assert_eq!(step.boxes(), ["top level", "total replaced 3 calls n 2 sum 12"]);
}

#[test]
fn a_deep_stack_is_counted_and_its_frames_outlive_collections() {
    let mut page = Page::of(
        "scheme",
        "(define (down n l) (if (= n 0) 0 (+ 1 (down (- n 1) (list n))))) (down 20000 0)",
    );
    let last = page.go("to", u32::MAX.into())["position"].as_u64().unwrap();
    let boxes = Step::of(&page.go("to", last - 39_000)["columns"][0]).boxes();
    assert_eq!(boxes[1], "⋮ 19,489 more waiting");
    assert_eq!(boxes[2], "down waits: (+ 1 □) n 511 l");
}

#[test]
fn frames_that_would_fill_the_memory_are_not_kept() {
    // Each item takes 4 KiB. The machine lets go of `l` in `far`, and so of the items that it has passed.
    let program =
        "(define (raise x n) (if (= n 0) x (raise (* x x) (- n 1)))) (define huge (raise 2 15))
        (define (from n) (cons (+ n huge) (from (+ n 1))))
        (define (walk l n) (if (= n 0) 0 (seq (car l) (walk (cdr l) (- n 1)))))
        (define (far l) (+ 0 (walk l 20000))) (far (from 0))";
    let mut page = Page::of("sasl", program).limit(20_000_000);
    let last = page.go("to", u32::MAX.into());
    assert_eq!(last["columns"][0]["state"], "done");
    let step = Step::of(&page.go("to", last["position"].as_u64().unwrap() - 9)["columns"][0]);
    assert!(
        step.boxes()[1].starts_with("far") && step.boxes()[1].ends_with("too much to keep"),
        "{:?}",
        step.boxes()
    );
}

#[test]
fn a_continuation_brings_its_calls_back() {
    let program = "(set n 0) (define (inner a) (+ a (call/cc (lambda (k) (set again k) 1))))
        (define (other b) (+ b (again 2)))
        (define (outer) (inner 10) (set n (+ n 1)) (if (< n 2) (+ 1 (other 7)) n)) (outer)";
    let boxes = Page::of("scheme", program).step_saying("A continuation is called").boxes();
    assert!(boxes[1].starts_with("outer") && boxes[2] == "inner waits: (+ 10 □) a 10", "{boxes:?}");
    assert!(boxes.iter().all(|words| !words.starts_with("other")));
}

#[test]
fn a_thunk_is_written_in_its_slot_with_its_values_and_a_chain_is_a_row() {
    let step = Page::of("sasl", &format!("{TOTAL} (total 9 0)")).step_saying("`sum` is thunk #16");
    let row = ["#14 (+ #12 3)", "#12 (+ #10 4)", "… 4 more …", "#2 (+ 0 9)"];
    assert_eq!(step.boxes()[1], "total replaced 8 calls n #15 (- 2 1) sum #16 (+ #14 2)");
    assert_eq!(step.boxes()[2..], row);
    assert!(step.svg.contains(
        "<title>(+ sum n)&#10;in the frame of total:&#10;  n = 2&#10;  sum = #14</title>"
    ));
}

#[test]
fn a_shared_thunk_has_one_number_and_a_bound_name_is_not_replaced() {
    let program =
        "(define (g a b c) 0) (define (f x n) (g x x (+ n ((lambda (n) n) 2)))) (f (* 2 3) 7)";
    let boxes = Page::of("sasl", program).step_saying("`g` is called").boxes();
    assert_eq!(boxes[1], "g replaced 1 call a #1 (* 2 3) b #1 c #2 (+ 7 ((lambda (n) n) 2))");
}

#[test]
fn a_list_is_one_row_however_it_is_shared_and_a_long_one_is_counted() {
    assert_eq!(
        at_the_end("scheme", "(set a '(1 (2 3))) (set b (cons 0 a))"),
        ["top level a b", "0", "1", "(2 3)", "()"]
    );
    let boxes = at_the_end("scheme", "(use prelude) (set l (range 0 1000))");
    assert_eq!(boxes[6..], ["5", "… 993 more …", "999", "()"]);
    assert_eq!(
        at_the_end("scheme", "(use prelude) (set l (range 0 50000))").last().unwrap(),
        "… and so on"
    );
    assert_eq!(at_the_end("sasl", &example("ring.ssl"))[1..3], ["2", "#3 (* 3 3)"]);
}

#[test]
fn a_stream_is_a_row_too() {
    let boxes = at_the_end(
        "sicp",
        "(define (ints n) (cons-stream n (ints (+ n 1)))) (define s (ints 1)) (stream-cdr s)",
    );
    assert_eq!(boxes[boxes.len() - 3..], ["1", "2", "#2 (ints (+ 2 1))"]);
}

#[test]
fn a_box_of_a_lazy_list_keeps_its_letter_from_step_to_step() {
    let steps = Page::of("sasl", &example("sieve.ssl")).steps(200);
    // Thunk #2 is the first prime, which is never forced. It names the first box of `(from 2)`.
    let codes = steps.iter().flat_map(Step::boxes).filter(|words| words.starts_with("#2 (car"));
    let mut letters: Vec<String> = codes.filter(|code| !code.contains("#1")).collect();
    assert!(letters.len() > 50);
    letters.dedup();
    assert_eq!(letters.len(), 1, "{letters:?}");
}

#[test]
fn a_function_that_has_just_been_defined_is_in_the_picture() {
    for column in ["basic", "impcore", "scheme"] {
        let step = Page::of(column, "(define f (x) x)").step_saying("defined");
        assert_eq!(step.boxes(), ["top level f the function f"], "{column}");
        assert!(step.svg.contains("class='marked' x="), "{column}");
    }
}

//! The playground's answers, apart from its stepper. `web/test` has the page at work.

use kamin_tools::playground::Playground;
use serde_json::{Value, json};

use crate::support::page::Page;
use crate::support::project;

const TOTAL: &str =
    "(define (total n sum) (if (= n 0) sum (total (- n 1) (+ sum n)))) (total 10000 0)";

fn titles(columns: &[&str], program: &str) -> Vec<String> {
    let headings =
        Page::of("scheme", "").ask("headings", json!({ "with": columns, "program": program }));
    headings.as_array().unwrap().iter().map(|it| it["title"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn a_heading_says_what_sets_its_column_apart() {
    assert_eq!(titles(&["scheme", "scheme:name", "sasl"], ""), ["Eager", "By name", "Lazy SASL"]);
    assert_eq!(titles(&["scheme", "scheme:dynamic"], ""), ["Static scope", "Dynamic scope"]);
    assert_eq!(
        titles(&["scheme:need", "sicp:need"], ""),
        ["Scheme, by need", "SICP Scheme, by need"]
    );
    let request = json!({ "with": ["scheme+need@1:6"], "program": "(f 1 (g 'x) 2)" });
    let heading = &Page::of("scheme", "").ask("headings", request)[0];
    assert_eq!(heading["title"], "What if");
    assert_eq!(heading["definition"], "Eager, but `(g 'x)` on line 1 is passed by need.");
}

#[test]
fn a_columns_name_comes_apart_and_goes_back_together() {
    let parts = |name: &str| Page::of("scheme", "").ask("parts", json!({ "name": name }));
    let rewritten = |name| Page::of("scheme", "").ask("name", json!({ "parts": parts(name) }));
    let place = json!({ "strategy": "need", "file": null, "line": 2, "column": 10 });
    assert_eq!(
        parts("scheme:name+need@2:10"),
        json!({ "dialect": "scheme", "pass": "name", "scope": "static", "places": [place] })
    );
    for name in ["sasl", "sicp:value-result:dynamic", "scheme+dynamic@1:2+eager@c++:lib:3:4"] {
        assert_eq!(rewritten(name), name);
    }
    assert_eq!(rewritten("scheme:static:lazy"), "scheme:need");
    assert!(parts("scheme+need").is_null());
}

#[test]
fn a_reason_links_to_its_place_and_has_its_experiment() {
    let results = Page::of("scheme,scheme:need", "; é😀\n(define (f a b) a)\n(f 1 (/ 1 0))")
        .ask("results", json!({}));
    let reasons = &results["rows"][1]["reasons"];
    let pieces = &reasons[0]["pieces"];
    assert_eq!(pieces[1], json!({ "kind": "place", "text": "line 3", "range": [30, 37] }));
    assert_eq!(pieces[3], json!({ "kind": "break" }));
    assert_eq!(pieces[4], json!({ "kind": "column", "text": "Eager", "column": 0 }));
    assert_eq!(reasons[1]["experiment"], "scheme+need@3:6");
    assert_eq!(results["operands"], json!([[28, 29], [30, 37]]));
}

#[test]
fn a_programs_text_cannot_make_a_link() {
    let forgery = "\u{1}{\"column\":0}\u{2}mine\u{3}";
    let program = format!("(error \"{}\")", forgery.replace('"', "\\\""));
    let results = Page::of("sicp", &program).ask("results", json!({}));
    let pieces = results["rows"][0]["cells"][0]["error"].as_array().unwrap();
    assert_eq!(pieces.iter().map(|it| &it["kind"]).collect::<Vec<_>>(), ["text", "place"]);
    assert!(pieces[0]["text"].as_str().unwrap().contains("{\"column\":0}"), "{pieces:?}");
}

#[test]
fn a_leak_is_not_just_the_same_and_its_peak_has_the_steppers_number() {
    let mut page = Page::of("scheme,sasl", TOTAL);
    assert_eq!(
        page.ask("results", json!({}))["rows"][1]["excesses"],
        json!([{ "column": 1, "of": "memory" }])
    );
    let memory = page.ask("memory", json!({}));
    let peak = memory["panels"][1]["peak"].as_u64().unwrap();
    let position = page.follow(1, "machineStep", peak)["position"].as_u64().unwrap();
    let sentence =
        memory["panels"][1]["sentences"][0][0]["text"].as_str().unwrap().replace(',', "");
    assert!(sentence.contains(&format!("at step {position}:")), "{sentence}");
}

#[test]
fn another_language_is_offered_only_if_it_has_fewer_errors() {
    let offer = |program| {
        Page::of("scheme,sasl", program).ask("offer", json!({ "among": ["sicp", "uscheme"] }))
    };
    assert_eq!(offer("(display (/ 1. 3)) (newline)")["dialect"], "sicp");
    assert_eq!(offer("(val x #t) (check-expect (length '(a)) 1)")["dialect"], "uscheme");
    assert!(offer("(car 1)").is_null() && offer("((lambda (x) 1) (/ 1 0))").is_null());
}

#[test]
fn no_exercise_names_a_command_of_the_terminal() {
    let catalogue = Page::of("scheme", "").ask("catalogue", json!({}));
    for exercise in catalogue["exercises"].as_array().unwrap() {
        let shown = ["task", "code", "hint", "solution", "teaches"]
            .map(|part| exercise[part].to_string())
            .concat();
        assert!(!shown.contains("kamin") && !shown.contains(" --"), "{shown}");
        assert!(exercise["task"][0]["text"].is_string(), "{}", exercise["name"]);
    }
}

#[test]
fn checks_are_a_table_and_a_hidden_problem_stays_out_of_it() {
    let text = ";;; starter\n; Mend f.\n;;; checks\n(check-expect (f 1) 1) (check-expect (f 2) 4) (check-error (f 0))
        (check-expect (g) 'a) (problem secret (hidden)) (check-expect (f 99) 0)";
    let request =
        json!({ "own": { "name": "f.sch", "text": text }, "program": "(define (f n) n)" });
    let grade = Page::of("scheme", "").ask("check", request);
    let cells = |row: &Value| json!([row["call"], row["expected"], row["found"], row["isPassed"]]);
    let rows = json!([
        ["(f 1)", "1", "1", true],
        ["(f 2)", "4", "2", false],
        ["(f 0)", "an error", "0", false],
        ["(g)", "a", null, false]
    ]);
    assert_eq!(grade["checks"].as_array().unwrap().iter().map(cells).collect::<Value>(), rows);
    assert_eq!(grade["tally"], "1 of 5 tests passed.");
}

#[test]
fn a_wrong_prediction_does_not_give_the_answer_away() {
    let starter =
        std::fs::read_to_string(project().join("tools/course/beliefs/sharing.sch")).unwrap();
    assert!(starter.contains("(set answer 1)"));
    let grade = Page::of("scheme", "")
        .ask("check", json!({ "exercise": "sharing", "program": "(set answer 4)" }));
    assert_eq!(grade["checks"][0]["problem"]["message"], "not 4, which is your prediction");
    assert!(!grade["checks"].to_string().contains('1'));
}

fn answer(request: &str) -> Value {
    serde_json::from_str(&Playground::new(kamin::DIALECTS).answer(request)).unwrap()
}

#[track_caller]
fn assert_refused(request: &str, cause: &str) {
    let answer = answer(request);
    assert!(answer["error"].as_str().is_some_and(|it| it.contains(cause)), "{request}: {answer}");
    assert!(answer.get("value").is_none(), "{request}: {answer}");
}

/// A right request of each kind, with no field that could be left out.
fn requests() -> Vec<Value> {
    let job = json!({ "program": "(+ 1 2)", "with": ["sasl"], "limit": 1000 });
    let wish = json!({
        "how": "to", "from": 0, "column": 0, "number": 1, "showsGraph": false, "showsForced": false,
    });
    let parts = json!({ "dialect": "scheme", "pass": "need", "scope": "static", "places": [] });
    let own = json!({ "name": "f.sch", "text": ";;; checks\n(check-expect 1 1)" });
    vec![
        json!({ "ask": "catalogue" }),
        json!({ "ask": "forms", "dialect": "sasl" }),
        json!({ "ask": "parts", "name": "sasl" }),
        json!({ "ask": "name", "parts": parts }),
        json!({ "ask": "headings", "program": "", "with": ["sasl"] }),
        json!({ "ask": "results", "job": job }),
        json!({ "ask": "offer", "job": job, "among": ["sicp"] }),
        json!({ "ask": "memory", "job": job }),
        json!({ "ask": "move", "job": job, "move": wish }),
        json!({ "ask": "history", "job": job, "column": 0, "thunk": 1 }),
        json!({ "ask": "exercise", "own": own }),
        json!({ "ask": "check", "program": "", "own": own }),
        json!({ "ask": "check", "program": "", "exercise": "square" }),
        json!({ "ask": "decode", "name": "f.sch", "bytes": [49] }),
    ]
}

/// The name of each field at any depth, with what `value` would be without it.
fn each_omission(value: &Value) -> Vec<(String, Value)> {
    let mut omissions = Vec::new();
    for (name, part) in value.as_object().into_iter().flatten() {
        let mut rest = value.clone();
        for (inner, lacking) in each_omission(part) {
            rest[name] = lacking;
            omissions.push((inner, rest.clone()));
        }
        rest.as_object_mut().unwrap().remove(name);
        omissions.push((name.clone(), rest));
    }
    omissions
}

#[test]
fn a_request_that_lacks_a_field_is_told_which() {
    for request in requests() {
        assert_eq!(answer(&request.to_string())["ask"], request["ask"], "{request}");
        for (field, lacking) in each_omission(&request) {
            assert_refused(&lacking.to_string(), &format!("`{field}`"));
        }
    }
}

#[test]
fn a_malformed_request_is_told_why() {
    assert_refused("", "EOF");
    assert_refused("7", "invalid type: integer `7`");
    assert_refused(r#"{"ask": "tea"}"#, "`tea`, expected one of `catalogue`");
    assert_refused(r#"{"ask": "decode", "name": "", "bytes": [256]}"#, "`256`");
    let slips = [
        ("/job/program", json!(7), "`7`, expected a string"),
        ("/job/limit", json!(-1), "`-1`"),
        ("/job/with", json!([]), "from 1 to 4 columns"),
        ("/job/with/0", json!("cobol"), "`cobol` is not a column"),
        ("/parts/pass", json!("post"), "`post` is not a pass"),
        ("/move/how", json!("sideways"), "`sideways`, expected one of `to`"),
        ("/move/column", json!(1), "no column with the index 1"),
        ("/column", json!(1), "no column with the index 1"),
    ];
    for (path, wrong, cause) in slips {
        let mut request = requests().into_iter().find(|it| it.pointer(path).is_some()).unwrap();
        *request.pointer_mut(path).unwrap() = wrong;
        assert_refused(&request.to_string(), cause);
    }
}

#[test]
fn the_largest_number_is_past_the_end_for_every_move() {
    let mut page = Page::of("scheme,sasl", "(+ 1 (* 2 3))");
    let end = page.go("to", 1000)["position"].clone();
    assert_eq!(page.go("to", u64::MAX)["position"], end);
    assert_eq!(page.go("machineStep", u64::MAX)["position"], end);
    assert!(page.go("formAt", u64::MAX).is_null() && page.go("expression", u64::MAX).is_null());
}

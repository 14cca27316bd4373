//! Every view shows the manual's infix dialect in its own syntax. It has no parentheses, so none may appear.

#[expect(dead_code, reason = "its `main` is for the example's binary")]
#[path = "../../docs/infix.rs"]
mod dialect;

use std::cell::RefCell;
use std::io::{self, Write};
use std::rc::Rc;

use expect_test::expect;
use kamin_core::{Dialect, Settings};
use kamin_tools::host::Host;
use kamin_tools::input::Program;
use kamin_tools::reduce::{Options, Order, reduce};
use kamin_tools::session::Session;
use kamin_tools::trace::Trace;
use serde_json::{Value, json};

use self::dialect::INFIX;
use crate::experiments::NoFiles;
use crate::support::page::Page;

const DIALECTS: &[Dialect] = &[INFIX];
const FACT: &str = "def fact[n] = if n < 2 then 1 else n * fact[n - 1]; # (\n";

#[derive(Clone, Default)]
struct Screen(Rc<RefCell<Vec<u8>>>);

impl Write for Screen {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// What `work` shows on a screen that has a new session's values and errors.
fn shown(settings: Settings, work: impl FnOnce(&mut Session, Screen)) -> String {
    let (host, screen) = (Host::new(DIALECTS, NoFiles), Screen::default());
    let mut errors = screen.clone();
    let mut session = Session::new(host, INFIX, settings, &screen, move |it| {
        write!(errors, "{}", it.render(false))
    });
    work(&mut session, screen.clone());
    String::from_utf8(screen.0.take()).unwrap()
}

fn texts_in(json: &Value) -> String {
    match json {
        Value::String(text) => format!("{text}\n"),
        Value::Array(items) => items.iter().map(texts_in).collect(),
        Value::Object(fields) => fields.values().map(texts_in).collect(),
        _ => String::new(),
    }
}

#[test]
fn the_example_is_short() {
    assert!(include_str!("../../docs/infix.rs").lines().count() < 200);
}

#[test]
fn entries_give_values_and_errors() {
    let deep = "[".repeat(5000) + "1;";
    let entries = [
        FACT,
        "let x = fact[3]\n in [x + 1] * 2;",
        "fact[1, 2];",
        "1 + fact[2] / 0;",
        "1 + * 2;",
        "3[4];",
    ];
    let text = shown(Settings::default(), |session, _| {
        entries.iter().for_each(|entry| assert!(session.run_entry(entry).is_ok()));
    });
    expect![[r#"
        fact
        14
        error: `fact` expected 1 operand, found 2
         --> repl:1:1
          |
        1 | fact[1, 2];
          | ^^^^^^^^^^
          |
          = help: it is defined as fact[n]
        error: division by zero
         --> repl:1:5
          |
        1 | 1 + fact[2] / 0;
          |     ^^^^^^^^^^^
        error: expected a number or a name
         --> repl:1:5
          |
        1 | 1 + * 2;
          |     ^
        error: expected a function to call, found 3
         --> repl:1:1
          |
        1 | 3[4];
          | ^^^^
    "#]]
    .assert_eq(&text);
    let refusal = shown(Settings::default(), |session, _| drop(session.run_entry(&deep)));
    assert!(refusal.contains("nested too deeply"), "{refusal}");
}

#[test]
fn rewrites_are_infix() {
    let program = Program::from_text("p", &format!("{FACT}let x = 1 + 1 in [fact[x] + 1] * x;"));
    let options = Options { max_steps: 100, colour: false, limit: None };
    let text = shown(Order::Applicative.settings(), |session, mut screen| {
        assert!(reduce(session, &program, &options, &mut screen).is_ok());
    });
    expect![[r#"
        let x = 1 + 1 in [fact[x] + 1] * x
        let x = 2 in [fact[x] + 1] * x
        [fact[2] + 1] * 2
        [[if 2 < 2 then 1 else 2 * fact[2 - 1]] + 1] * 2
        [[if '[] then 1 else 2 * fact[2 - 1]] + 1] * 2
        [2 * fact[2 - 1] + 1] * 2
        [2 * fact[1] + 1] * 2
        [2 * [if 1 < 2 then 1 else 1 * fact[1 - 1]] + 1] * 2
        [2 * [if T then 1 else 1 * fact[1 - 1]] + 1] * 2
        [2 * 1 + 1] * 2
        [2 + 1] * 2
        3 * 2
        6
    "#]]
    .assert_eq(&text);
}

#[test]
fn a_trace_is_infix() {
    let text = shown(Order::Need.settings(), |session, screen| {
        session.interpreter.set_observer(Some(Trace::Calls.observer(screen, None)));
        assert!(session.run_entry(&format!("{FACT}fact[1 + 1];")).is_ok());
    });
    expect![[r#"
        fact
        delay #1[1 + 1]
        fact[#1[1 + 1]]
        | force #1[1 + 1] for n in n < 2
        | => 2
        | reuse #1[1 + 1] => 2
        | delay #2[n - 1]
        | fact[#2[n - 1]]
        | | force #2[n - 1] for n in n < 2
        | | | reuse #1[1 + 1] => 2
        | | => 1
        | => 1
        => 2
        2
    "#]]
    .assert_eq(&text);
}

#[test]
fn a_cause_is_quoted_in_infix() {
    let program = "def first[a, b] = a;\nfirst[1, 2 / 0];";
    let results = Page::among(DIALECTS, "infix,infix:need", program).ask("results", json!({}));
    assert_eq!(results["rows"][0]["defines"], "first");
    assert_eq!(results["rows"][1]["verdict"], "differs");
    let text = texts_in(&results);
    assert!(text.contains("`2 / 0`") && !text.contains('('), "{text}");
}

#[test]
fn steps_and_pictures_are_infix() {
    let mut page = Page::among(DIALECTS, "infix:need", &format!("{FACT}1 + fact[1 + 1];"));
    let scenes = (0..40).map(|step| texts_in(&page.go("to", step)["columns"]));
    // A picture's markup has parentheses of its own, inside its tags and its styles.
    let outside_tags = |scene: String| -> String {
        let pieces = scene.split('<').filter(|piece| !piece.starts_with("style"));
        pieces.map(|piece| piece.split_once('>').map_or(piece, |(_, text)| text)).collect()
    };
    let text: String = scenes.map(outside_tags).collect();
    assert!(text.contains("1 + □") && text.contains("`1 + 1`"), "{text}");
    let with_parentheses: Vec<&str> = text.lines().filter(|line| line.contains('(')).collect();
    assert!(with_parentheses.is_empty(), "{with_parentheses:#?}");
}

#[test]
fn the_editor_colours_infix() {
    let text = "let x = 1 in x # é (\n";
    let request = json!({ "dialect": "infix", "text": text });
    let colours = Page::among(DIALECTS, "infix", "").ask("colours", request);
    assert_eq!(colours["hasParentheses"], false);
    let tokens = colours["tokens"].as_array().unwrap().iter();
    let listed: String = tokens.map(|it| format!("{} {}\n", it["range"], it["colour"])).collect();
    expect![[r#"
        [0,3] "keyword"
        [4,5] null
        [6,7] null
        [8,9] null
        [10,12] "keyword"
        [13,14] null
        [15,20] "comment"
    "#]]
    .assert_eq(&listed);
}

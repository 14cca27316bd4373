//! `check-output`: compares what an expression prints with a string, or with a list of words.

use kamin_core::{Datum, DatumKind, Error, Result, shorten};

use super::checks::{SHOWN_CHARS, Trial};
use super::difference::around_difference;
use super::{Capture, Session};

/// An expression that prints more than this is stopped.
const MAX_PRINTED_BYTES: usize = 1 << 20;

impl Session {
    pub(super) fn try_output(&mut self, subject: &Datum, expected: &Datum) -> Result<Trial> {
        let printed = self.printed_by(subject)?;
        let value = self.eval_part(expected)?;
        if let Some(text) = self.interpreter.text(&value) {
            let [text, printed] = [text, printed].map(|text| trim_line_ends(&text));
            let holds = text == printed;
            let [expected, found] = around_difference([text, printed].map(|it| format!("{it:?}")));
            return Ok(Trial { holds, expected, found });
        }
        let shown = self.interpreter.show(&value, MAX_PRINTED_BYTES);
        let Some(words) = inside_parentheses(&shown) else {
            let found = shorten(shown, SHOWN_CHARS);
            let cause = format!("expected a string or a list of words, found {found}");
            return Err(Error::message(cause).at(expected.span()));
        };
        // A reader may change a word, as sicp's does when it turns `Done` into `done`.
        let as_written = match expected.kind() {
            DatumKind::Quote(list) => inside_parentheses(self.sources.text(list.span())),
            _ => None,
        };
        let is_printed = |words: &str| words.split_whitespace().eq(printed.split_whitespace());
        let holds = is_printed(words) || as_written.is_some_and(is_printed);
        let on_one_line = |text: &str| match text.split_whitespace().collect::<Vec<_>>() {
            words if words.is_empty() => "nothing printed".to_owned(),
            words => words.join(" "),
        };
        let [expected, found] =
            around_difference([as_written.unwrap_or(words), &printed].map(on_one_line));
        Ok(Trial { holds, expected, found })
    }

    fn printed_by(&mut self, subject: &Datum) -> Result<String> {
        let capture = Capture::new(MAX_PRINTED_BYTES);
        let usual = self.interpreter.replace_output(Box::new(capture.clone()));
        let result = self.eval_part(subject);
        self.interpreter.replace_output(usual);
        result.map(|_| capture.take())
    }
}

/// Takes off the white space at the end of each line, and the empty lines at the start and the end.
fn trim_line_ends(text: &str) -> String {
    let lines: Vec<&str> = text.lines().map(str::trim_end).collect();
    lines.join("\n").trim_matches('\n').to_owned()
}

fn inside_parentheses(list: &str) -> Option<&str> {
    list.strip_prefix('(')?.strip_suffix(')')
}

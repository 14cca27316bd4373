//! `check-output`: compares what an expression prints with a string, or with a list of words.

use std::io::Write;

use kamin_core::syntax::TermKind;
use kamin_core::{Datum, DatumKind, Error, Handle, Interpreter, Result, Value, shorten};

use super::checks::{SHOWN_CHARS, Trial};
use super::difference::around_difference;
use super::{Capture, Session};

/// An expression that prints more than this is stopped.
const MAX_PRINTED_BYTES: usize = 1 << 20;

/// Keeps what an interpreter prints, for a while.
pub(super) struct Diversion {
    capture: Capture,
    usual: Box<dyn Write>,
}

impl Diversion {
    pub(super) fn begin(interpreter: &mut Interpreter) -> Self {
        let capture = Capture::new(MAX_PRINTED_BYTES);
        Self { usual: interpreter.replace_output(Box::new(capture.clone())), capture }
    }

    /// Gives what has been printed.
    pub(super) fn end(self, interpreter: &mut Interpreter) -> String {
        interpreter.replace_output(self.usual);
        self.capture.take()
    }
}

impl Session {
    /// `value` is the value of the operand `expected`.
    pub(super) fn try_output(
        &self,
        printed: &str,
        value: &Handle,
        expected: &Datum,
    ) -> Result<Trial> {
        if let Some(text) = self.interpreter.text(value) {
            let [text, printed] = [&text, printed].map(trim_line_ends);
            let holds = text == printed;
            let [expected, found] = around_difference([text, printed].map(|it| format!("{it:?}")));
            return Ok(Trial { holds, expected, found });
        }
        let Some(words) = self.words_of(value) else {
            let found = shorten(self.interpreter.show(value, SHOWN_CHARS), SHOWN_CHARS);
            let cause = format!("expected a string or a list of words, found {found}");
            return Err(Error::message(cause).at(expected.span()));
        };
        // A reader may change a word, as sicp's does when it turns `Done` into `done`.
        let as_written = match expected.kind() {
            DatumKind::Quote(list) => inside_parentheses(self.sources.text(list.span())),
            _ => None,
        };
        let is_printed = |words: &str| words.split_whitespace().eq(printed.split_whitespace());
        let holds = is_printed(&words) || as_written.is_some_and(is_printed);
        let on_one_line = |text: &str| match text.split_whitespace().collect::<Vec<_>>() {
            words if words.is_empty() => "nothing printed".to_owned(),
            words => words.join(" "),
        };
        let [expected, found] =
            around_difference([as_written.unwrap_or(&words), printed].map(on_one_line));
        Ok(Trial { holds, expected, found })
    }

    /// The items of a list, as they print.
    fn words_of(&self, list: &Handle) -> Option<String> {
        let (view, list) = (self.interpreter.view(), self.interpreter.value(list).ok()?);
        let term = view.term(list, MAX_PRINTED_BYTES);
        let write = |item| view.language().write(item, MAX_PRINTED_BYTES);
        let mut words: Vec<String> = term.parts().iter().map(write).collect();
        match term.kind() {
            TermKind::List { is_dotted: true } => {
                words.insert(words.len().checked_sub(1)?, ".".to_owned())
            }
            TermKind::List { .. } => {}
            _ if view.forced(list) == Value::NIL => {}
            _ => return None,
        }
        Some(words.join(" "))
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

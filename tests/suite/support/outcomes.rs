//! Runs programs through the library, and records all that can be seen of each form.

use std::cell::RefCell;
use std::io::{self, Write};
use std::rc::Rc;

use kamin_core::{Dialect, ErrorKind, Interpreter, Parsed, Settings, SourceId};

#[derive(Clone, Default)]
pub(crate) struct Printed(Rc<RefCell<Vec<u8>>>);

impl Printed {
    /// What has been printed since this was last called.
    pub(crate) fn take(&self) -> String {
        String::from_utf8_lossy(&self.0.take()).into_owned()
    }
}

impl Write for Printed {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Outcome {
    /// The value, or the error with its place and its chain of calls.
    pub(crate) result: Result<String, String>,
    pub(crate) printed: String,
}

/// Settings under which any program ends soon.
pub(crate) fn budgeted() -> Settings {
    let mut settings = Settings::default();
    (settings.max_steps, settings.max_memory_mib) = (Some(20_000), 32);
    settings
}

/// The outcome of each form, or `None` if one ran out of steps or memory.
pub(crate) fn outcomes(dialect: Dialect, settings: Settings, text: &str) -> Option<Vec<Outcome>> {
    let printed = Printed::default();
    let mut interpreter = Interpreter::new(dialect, settings, printed.clone());
    let mut parser = interpreter.parser(SourceId::default());
    parser.feed(text);
    parser.finish();
    let (mut outcomes, mut is_complete) = (Vec::new(), true);
    for parsed in parser {
        let result = match parsed {
            Parsed::Form(form) => {
                interpreter.eval(&form).map(|value| interpreter.show(&value, 500))
            }
            Parsed::Error(error) => Err(error),
            Parsed::Stray(_) => continue,
        };
        is_complete &= !result.as_ref().is_err_and(|error| {
            matches!(error.kind(), ErrorKind::StepLimit(_) | ErrorKind::MemoryLimit(_))
        });
        let result =
            result.map_err(|error| format!("{error} at {:?} in {:?}", error.span(), error.chain()));
        outcomes.push(Outcome { result, printed: printed.take() });
    }
    is_complete.then_some(outcomes)
}

/// All that is counted of each form, with its pauses, whether or not it runs out of steps.
fn work(dialect: Dialect, settings: Settings, text: &str) -> Vec<String> {
    let mut interpreter = Interpreter::new(dialect, settings, io::sink());
    let mut seen = Vec::new();
    for (parsed, _) in interpreter.parser(SourceId::default()).read_all(text) {
        let Parsed::Form(form) = parsed else { continue };
        interpreter.start(&form);
        let mut stride = 0;
        let result = loop {
            stride += 7;
            match interpreter.advance(stride).transpose() {
                Some(result) => {
                    break result.map(drop).map_err(|error| (error.span(), error.to_string()));
                }
                None if stride == 70 => {
                    seen.push(format!("{:?}", interpreter.read_back(300).map(|term| term.text)))
                }
                None => seen.push(format!(
                    "{} {:?} {} {:?}",
                    interpreter.view().label(),
                    interpreter.stats(),
                    interpreter.view().depth(),
                    interpreter.view().exp()
                )),
            }
        };
        // An operand that is passed by text has a tally for each copy of it.
        let mut tallies = std::collections::BTreeMap::<_, u32>::new();
        for (span, tally) in interpreter.view().tallies() {
            *tallies.entry((span.range().start, span.range().end)).or_default() += tally.count;
        }
        seen.push(format!("{result:?} {:?} {tallies:?}", interpreter.stats()));
    }
    seen
}

/// Panics unless shortcuts count the same work, and a program that ends does just the same with them.
pub(crate) fn assert_shortcuts_agree(dialect: Dialect, budgeted: Settings, text: &str) {
    let mut slow = budgeted;
    slow.shortcuts = false;
    let context = format!("in {} under {budgeted:?}:\n{text}", dialect.name);
    assert_same(&work(dialect, budgeted, text), &work(dialect, slow, text), &context);
    let Some(stepped) = outcomes(dialect, slow, text) else { return };
    let mut unbudgeted = budgeted;
    unbudgeted.max_steps = None;
    assert_same(&outcomes(dialect, unbudgeted, text).expect("it ended before"), &stepped, &context);
}

/// Shows the first difference alone, which is easier to read than two long lists.
fn assert_same<T: PartialEq + std::fmt::Debug>(quick: &[T], slow: &[T], context: &str) {
    for index in 0..quick.len().max(slow.len()) {
        assert_eq!(quick.get(index), slow.get(index), "{context}");
    }
}

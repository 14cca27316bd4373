//! The read-eval-print loop.

mod commands;
mod editor;
mod highlight;
mod history;
mod interrupt;
mod paths;

use std::io::{self, IsTerminal, Write};

use kamin_core::{Environment, Parsed, Parser};
use kamin_tools::input::{Lines, Unreadable};
use kamin_tools::session::Stop;

pub(crate) use self::commands::DialectRepl;
use self::editor::Editor;
pub(crate) use self::interrupt::interrupt_flag;
pub(crate) use self::paths::path_in;
use crate::console::Console;
use crate::disk::STDIN;

const PROMPT: &str = "-> ";
const CONTINUATION: &str = "> ";

/// What a REPL hands its entries to.
pub(crate) trait Evaluator {
    /// Names the history file.
    fn name(&self) -> &str;

    fn greeting(&self) -> String;

    /// A parser that knows when a form is complete.
    fn parser(&self) -> Parser;

    /// The names to complete and highlight, each with whether it is built in.
    fn names(&self) -> Vec<(String, bool)>;

    /// Runs complete forms.
    fn run(&mut self, text: &str) -> Result<(), Stop>;

    /// Runs `:name argument`. Gives `None` if there is no such command.
    fn command(&mut self, name: &str, argument: &str) -> Option<Result<(), Stop>>;
}

/// The names in `env`, as [`Evaluator::names`] gives them.
pub(crate) fn names_in(env: &Environment) -> impl Iterator<Item = (String, bool)> {
    env.names().map(|name| (name.to_owned(), env.builtin_named(name).is_some()))
}

/// What the user did at a prompt.
enum Typed {
    Line(String),
    /// Ctrl-C.
    Cancel,
    /// Asked to edit the earlier lines of this form, having typed this much of the current one.
    Reopen(String),
    End,
}

enum Keyboard {
    Terminal(Box<Editor>),
    Pipe(Lines<io::Stdin>),
}

/// Reads and runs entries until `quit` or the end of the input.
pub(crate) fn run(evaluator: &mut dyn Evaluator, console: &mut Console) -> Result<(), Stop> {
    let editor = io::stdin().is_terminal().then(|| Editor::new(evaluator.name())).flatten();
    if editor.is_some() {
        writeln!(console.errors(), "{}", evaluator.greeting())?;
    }
    let mut keyboard = editor.map_or_else(
        || Keyboard::Pipe(Lines::new(io::stdin())),
        |editor| Keyboard::Terminal(Box::new(editor)),
    );
    loop {
        console.end_line()?;
        console.flush()?;
        interrupt::was_pressed();
        let Some(entry) = read_entry(&mut keyboard, evaluator)? else { return Ok(()) };
        match run_entry(evaluator, &entry) {
            Ok(()) | Err(Stop::Interrupted | Stop::Cut) => {}
            Err(Stop::Quit) => return Ok(()),
            Err(stop) => return Err(stop),
        }
    }
}

/// Runs an entry, which if it was pasted may mix forms and commands.
fn run_entry(evaluator: &mut dyn Evaluator, entry: &str) -> Result<(), Stop> {
    let (mut forms, mut parser) = (String::new(), evaluator.parser());
    for line in entry.split_inclusive('\n') {
        match as_command(line).filter(|_| !parser.is_inside_form()) {
            Some((name, argument)) => {
                evaluator.run(&std::mem::take(&mut forms))?;
                // It may be a variable whose name starts with a colon.
                evaluator.command(name, argument).unwrap_or_else(|| evaluator.run(line))?;
            }
            None => {
                parser.feed(line);
                parser.by_ref().for_each(drop::<Parsed>);
                forms.push_str(line);
            }
        }
    }
    evaluator.run(&forms)
}

fn as_command(line: &str) -> Option<(&str, &str)> {
    let line = line.trim().strip_prefix(':')?;
    let (name, argument) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    Some((name, argument.trim()))
}

/// Reads lines until no form is left open. Gives `None` at the end of the input.
fn read_entry(keyboard: &mut Keyboard, evaluator: &dyn Evaluator) -> Result<Option<String>, Stop> {
    let (mut entry, mut draft, mut parser) = (String::new(), String::new(), evaluator.parser());
    loop {
        let typed = match keyboard {
            Keyboard::Terminal(editor) => {
                editor.read(&entry, &std::mem::take(&mut draft), evaluator)
            }
            Keyboard::Pipe(lines) => {
                let unreadable =
                    |cause| Stop::Unreadable(Unreadable { name: STDIN.to_owned(), cause });
                lines.next().transpose().map_err(unreadable)?.map_or(Typed::End, Typed::Line)
            }
        };
        // With no line editor to catch it, Ctrl-C is heard of only when the next line comes.
        if interrupt::was_pressed() {
            (entry, parser) = (String::new(), evaluator.parser());
        }
        match typed {
            Typed::Line(line) => {
                if parser.is_inside_form()
                    || line.trim_end().contains('\n')
                    || as_command(&line).is_none()
                {
                    parser.feed(&line);
                }
                entry += &line;
                if !parser.is_inside_form() {
                    break;
                }
            }
            Typed::Cancel => (entry, parser) = (String::new(), evaluator.parser()),
            Typed::Reopen(line) => {
                (draft, entry, parser) = (entry + &line, String::new(), evaluator.parser())
            }
            Typed::End if entry.is_empty() => return Ok(None),
            Typed::End => break,
        }
    }
    if let Keyboard::Terminal(editor) = keyboard {
        editor.remember(entry.trim_end());
    }
    Ok(Some(entry))
}

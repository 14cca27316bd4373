//! The line editor: keys, completion and history.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, IsTerminal};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use kamin_core::Token;
use kamin_core::syntax::Language;
use rustyline::completion::{Completer, Pair};
use rustyline::error::ReadlineError;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::history::FileHistory;
use rustyline::{
    Behavior, Cmd, ColorMode, CompletionType, ConditionalEventHandler, Config, Context,
    EventContext, EventHandler, KeyCode, KeyEvent, Modifiers,
};

use super::history::HistoryFile;
use super::interrupt::read_plain_line;
use super::{CONTINUATION, Evaluator, PROMPT, Typed, highlight, paths};
use crate::console::wants_colour;

const HISTORY_ENTRIES: usize = 1000;
/// Those on which rustyline does no editing.
const DUMB_TERMINALS: [&str; 3] = ["dumb", "cons25", "emacs"];
/// What Tab gives at the start of a line.
const INDENT: &str = "  ";

pub(super) struct Editor {
    lines: rustyline::Editor<Helper, FileHistory>,
    history_file: Option<HistoryFile>,
    /// Whether lines must be read with no editing, since there is nowhere to draw.
    is_plain: bool,
    reopen: Arc<Reopen>,
}

impl Editor {
    /// Gives `None` if the terminal cannot be used.
    pub(super) fn new(name: &str) -> Option<Self> {
        let is_redirected = !io::stdout().is_terminal();
        let has_colour =
            if is_redirected { wants_colour(io::stderr()) } else { wants_colour(io::stdout()) };
        let config = Config::builder()
            .completion_type(CompletionType::List)
            .color_mode(if has_colour { ColorMode::Enabled } else { ColorMode::Disabled })
            .behavior(if is_redirected { Behavior::PreferTerm } else { Behavior::Stdio });
        let mut lines =
            rustyline::Editor::with_config(config.max_history_size(HISTORY_ENTRIES).ok()?.build())
                .ok()?;
        let reopen = Arc::new(Reopen::default());
        lines.bind_sequence(
            KeyEvent(KeyCode::Up, Modifiers::NONE),
            EventHandler::Conditional(Box::new(UpKey(reopen.clone()))),
        );
        lines.bind_sequence(KeyEvent(KeyCode::Enter, Modifiers::ALT), Cmd::Newline);
        lines.set_helper(Some(Helper::default()));

        let history_file = HistoryFile::named(name);
        history_file.iter().for_each(|file| file.load(lines.history_mut()));
        let is_dumb = std::env::var("TERM")
            .is_ok_and(|name| DUMB_TERMINALS.contains(&name.to_lowercase().as_str()));
        let is_plain = is_dumb || (is_redirected && cfg!(unix) && File::open("/dev/tty").is_err());
        Some(Self { lines, history_file, reopen, is_plain })
    }

    /// Reads the line that follows `entry`, starting from the text `draft`.
    pub(super) fn read(&mut self, entry: &str, draft: &str, evaluator: &dyn Evaluator) -> Typed {
        let prompt = if entry.is_empty() { PROMPT } else { CONTINUATION };
        if self.is_plain {
            let line = read_plain_line(prompt).ok().filter(|line| !line.is_empty());
            return line.map_or(Typed::End, |line| {
                Typed::Line(String::from_utf8_lossy(&line).into_owned())
            });
        }
        if let Some(helper) = self.lines.helper_mut() {
            if entry.is_empty() {
                helper.language = evaluator.parser().language();
                helper.names = evaluator.names().into_iter().collect();
            }
            helper.open_before = highlight::open_lists(&helper.language, entry);
        }
        self.reopen.is_possible.store(!entry.is_empty(), Ordering::Relaxed);
        match self.lines.readline_with_initial(prompt, (draft, "")) {
            Ok(line) if self.reopen.is_wanted.swap(false, Ordering::Relaxed) => Typed::Reopen(line),
            Ok(line) => Typed::Line(line + "\n"),
            Err(ReadlineError::Interrupted) => Typed::Cancel,
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                Typed::Cancel
            }
            Err(_) => Typed::End,
        }
    }

    /// Saves `entry` at once, so that it survives however the session ends.
    pub(super) fn remember(&mut self, entry: &str) {
        if let (Ok(true), Some(file)) =
            (self.lines.add_history_entry(entry), &mut self.history_file)
        {
            file.append(self.lines.history_mut());
        }
    }
}

/// On a line that continues a form, Up brings the whole form back into the editor.
#[derive(Default)]
struct Reopen {
    is_possible: AtomicBool,
    is_wanted: AtomicBool,
}

struct UpKey(Arc<Reopen>);

impl ConditionalEventHandler for UpKey {
    fn handle(
        &self,
        _: &rustyline::Event,
        _: rustyline::RepeatCount,
        _: bool,
        context: &EventContext<'_>,
    ) -> Option<Cmd> {
        let is_on_first_line = !context.line()[..context.pos()].contains('\n');
        (is_on_first_line && self.0.is_possible.load(Ordering::Relaxed)).then(|| {
            self.0.is_wanted.store(true, Ordering::Relaxed);
            Cmd::AcceptLine
        })
    }
}

#[derive(Default)]
struct Helper {
    language: Language,
    /// The names that are bound, each with whether it is built in.
    names: BTreeMap<String, bool>,
    /// How many lists the earlier lines of the form have left open.
    open_before: usize,
    /// Once a line is entered, its matching parenthesis should no longer stand out.
    is_entered: std::cell::Cell<bool>,
}

impl Completer for Helper {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let before = &line[..cursor];
        if let Some(completions) = paths::complete(before) {
            return Ok(completions);
        }
        if before.rsplit('\n').next().is_some_and(|line| line.trim().is_empty()) {
            return Ok((
                cursor,
                vec![Pair { display: String::new(), replacement: INDENT.to_owned() }],
            ));
        }
        let last = self.language.tokens(before).last().filter(|(_, bytes)| bytes.end == cursor);
        let last = last.filter(|(token, _)| matches!(token, Token::Word | Token::Keyword));
        let word = last.map_or("", |(_, bytes)| before[bytes].trim_start_matches('\''));
        let matches = self.names.keys().filter(|name| name.starts_with(word));
        Ok((
            cursor - word.len(),
            matches
                .map(|name| Pair {
                    display: kamin_tools::text::printable(name),
                    replacement: name.clone(),
                })
                .collect(),
        ))
    }
}

impl Highlighter for Helper {
    fn highlight<'l>(&self, line: &'l str, cursor: usize) -> Cow<'l, str> {
        let cursor = (!self.is_entered.get()).then_some(cursor);
        highlight::paint(&self.language, line, cursor, self.open_before, |name| {
            self.names.get(name) == Some(&true)
        })
        .into()
    }

    fn highlight_char(&self, line: &str, _: usize, kind: CmdKind) -> bool {
        self.is_entered.set(kind == CmdKind::ForcedRefresh);
        // Redrawing at every key would make a long paste quadratic.
        line.len() < 2000
    }
}

impl rustyline::hint::Hinter for Helper {
    type Hint = String;
}

impl rustyline::validate::Validator for Helper {}

impl rustyline::Helper for Helper {}

//! Feeds a session a whole program, an entry at a prompt, or a pipe.

use std::cell::RefCell;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use kamin_core::SourceId;

use super::{Echo, Session, Stop, Unit};
use crate::input::{Lines, Program, Unreadable};

/// What messages call an entry that was typed at a prompt.
const TYPED: &str = "repl";

/// What a session is in the middle of reading.
#[derive(Default)]
pub(super) struct Reading {
    /// The files, outermost first.
    pub(super) files: Vec<PathBuf>,
    /// How many `load`s are under way.
    pub(super) load_depth: usize,
    /// The one source that has every entry typed at a prompt.
    typed: Option<SourceId>,
}

impl Session {
    /// Runs a program's forms, and then its checks.
    pub fn run_program(&mut self, program: &Program) -> Result<(), Stop> {
        let unit = self.open(program);
        self.run_program_as(unit, program.path.as_deref())
    }

    pub(crate) fn run_program_as(&mut self, unit: Unit, path: Option<&Path>) -> Result<(), Stop> {
        let outer_files = self.reading.files.len();
        self.reading.files.extend(path.and_then(|path| self.host.files.real_path(path)));
        let text = self.sources.whole(unit.source);
        let mut lines = text.split_inclusive('\n');
        let result = self.run_lines(unit, |_| Ok(lines.next()));
        self.reading.files.truncate(outer_files);
        result
    }

    /// Runs what has been typed at a prompt.
    pub fn run_entry(&mut self, text: &str) -> Result<(), Stop> {
        let entry = Program::from_text(TYPED, text);
        let new_source = || self.sources.add(&Program::from_text(TYPED, ""));
        let source = *self.reading.typed.get_or_insert_with(new_source);
        let mut unit = self.unit(source, None);
        unit.parser = unit.parser.starting_at(self.sources.start_part(source, TYPED));
        self.sources.append(source, &entry.text);
        let mut lines = entry.text.split_inclusive('\n');
        self.run_lines(unit, |_| Ok(lines.next()))
    }

    /// Answers each form of a pipe as it arrives. A program that reads takes the lines that come next.
    pub fn run_stream(&mut self, name: &str, stream: impl Read + 'static) -> Result<(), Stop> {
        let unit = self.open(&Program::from_text(name, ""));
        // The session and the program share the lines, with a count of those that the program took.
        let (source, input) = (unit.source, Rc::new(RefCell::new((Lines::new(stream), 0))));
        let shared = input.clone();
        self.interpreter.set_input(move || {
            let (lines, taken) = &mut *shared.borrow_mut();
            lines.next()?.ok().inspect(|_| *taken += 1)
        });
        self.run_lines(unit, |session| {
            let (lines, taken) = &mut *input.borrow_mut();
            if !lines.has_line_ready() {
                session.out.flush()?;
            }
            let unreadable = |cause| Stop::Unreadable(Unreadable { name: name.to_owned(), cause });
            // Empty lines stand for those that the program took, so that later places are right.
            let line = lines.next().transpose().map_err(unreadable)?;
            let line = line.map(|line| "\n".repeat(std::mem::take(taken)) + &line);
            session.sources.append(source, line.as_deref().unwrap_or_default());
            Ok(line)
        })
    }

    fn run_lines<L: AsRef<str>>(
        &mut self,
        mut unit: Unit,
        mut next_line: impl FnMut(&mut Self) -> Result<Option<L>, Stop>,
    ) -> Result<(), Stop> {
        // The lines of a loaded file are not typed at a prompt.
        let has_prompts = self.echo == Echo::Transcript && self.reading.load_depth == 0;
        let mut read_all = || loop {
            if has_prompts {
                self.out.write_all(if unit.parser.is_inside_form() { b"> " } else { b"-> " })?;
            }
            let Some(line) = next_line(self)? else {
                unit.parser.finish();
                return self.run_ready(&mut unit);
            };
            let mut unread = line.as_ref();
            while !unread.is_empty() {
                unread = unit.parser.feed_one(unread);
                self.run_ready(&mut unit)?;
            }
        };
        let result = read_all();
        if matches!(result, Ok(()) | Err(Stop::Quit)) {
            self.run_checks(&mut unit)?;
        }
        result
    }

    fn run_ready(&mut self, unit: &mut Unit) -> Result<(), Stop> {
        while let Some(parsed) = unit.parser.next() {
            self.run_parsed(unit, parsed)?;
        }
        Ok(())
    }
}

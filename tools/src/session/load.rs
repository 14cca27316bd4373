//! The command `load`.

use std::path::{Path, PathBuf};

use kamin_core::{Datum, Error, ErrorKind, Span, abbreviate};

use super::{Allowance, Session, Stop};
use crate::input::Program;

/// The library that `--prelude` asks for.
pub const PRELUDE: &str = "prelude";

/// How deep files may load files.
pub(crate) const MAX_LOAD_DEPTH: usize = 64;

/// All the loaded files together may take this much, plus a quarter of the memory limit.
const FREE_LOADED_BYTES: usize = 16 << 20;

/// What opening a file costs a session whose steps are counted, besides a step for each byte.
const STEPS_PER_LOAD: u64 = 1000;

impl Session {
    /// Runs the file that `(load path)` names.
    pub(super) fn load(&mut self, form: &Datum, folder: &Path) -> Result<(), Stop> {
        match self.written_path(form) {
            Ok(path) => self.load_path(&path, folder, Some(form.span())),
            Err(error) => self.fail(error.at(form.span())),
        }
    }

    /// Whether the dialect offers the library `name`.
    pub fn offers(&self, name: &str) -> bool {
        self.interpreter.environment().libraries().any(|(_, library)| library.name == name)
    }

    /// Does what `(use prelude)` does, if the dialect has a prelude.
    pub fn use_prelude(&mut self) -> Result<(), Stop> {
        if !self.offers(PRELUDE) {
            return Ok(());
        }
        self.load_path(Path::new(PRELUDE), Path::new(""), None)
    }

    /// Runs a file, or else loads the library of that name.
    fn load_path(&mut self, name: &Path, folder: &Path, place: Option<Span>) -> Result<(), Stop> {
        let placed = |error: Error| place.into_iter().fold(error, Error::at);
        let path = self.with_any_extension(folder.join(name));
        if self.is_handout(&path) {
            return Ok(());
        }
        if self.sandbox.allowance.as_ref().is_some_and(Allowance::is_on_reserve) {
            let cause = "the program has used up its steps, so it can load no more";
            return self.fail(placed(Error::message(cause)));
        }
        if let Some(name) = name.to_str().filter(|name| self.offers(name) && !self.may_load(&path))
        {
            return self.interpreter.load_library(name).or_else(|error| self.fail(error));
        }
        let program = match self.read_loaded(&path) {
            Ok(program) => program,
            Err(error) => return self.fail(placed(error)),
        };
        self.spend(STEPS_PER_LOAD + program.text.len() as u64, place.unwrap_or_default())?;
        let limit = self.interpreter.settings().max_memory_mib;
        let room = limit.saturating_mul(1 << 18).saturating_add(FREE_LOADED_BYTES);
        let Some(source) = self.sources.add_loaded(&program, room) else {
            return self.fail(placed(ErrorKind::MemoryLimit(limit).into()));
        };
        self.find_places(source, false);
        // The session has its own copy of the text now. Free this one before any nested load.
        let path = program.path.clone();
        drop(program);
        self.reading.load_depth += 1;
        let result = self.run_program_as(self.unit(source, path.as_deref()), path.as_deref());
        self.reading.load_depth -= 1;
        Stop::ignoring_quit(result)
    }

    /// Where a `load` of `name` leads, if it stands in the file at `from`.
    pub(crate) fn path_loaded(&self, name: &Path, from: Option<&Path>) -> PathBuf {
        self.with_any_extension(from.and_then(Path::parent).unwrap_or(Path::new("")).join(name))
    }

    /// `path`, or if there is no such file, one that has the dialect's extension added. A library of that
    /// name comes first.
    fn with_any_extension(&self, path: PathBuf) -> PathBuf {
        let longer = path.with_added_extension(self.dialect.extension);
        let is_library =
            path.file_name().and_then(|name| name.to_str()).is_some_and(|name| self.offers(name));
        let is_meant = self.host.files.is_file(&longer) || self.has_handouts_name(&longer);
        if is_meant && !is_library && !self.host.files.is_file(&path) { longer } else { path }
    }

    fn has_handouts_name(&self, path: &Path) -> bool {
        let own = self.sandbox.handout.as_ref().and_then(|handout| handout.path.as_deref());
        own.is_some_and(|own| own.file_name() == path.file_name())
    }

    /// Whether `path` has the handout's name, and leads to nothing or to an unchanged copy.
    fn is_handout(&self, path: &Path) -> bool {
        self.sandbox.handout.as_ref().filter(|_| self.has_handouts_name(path)).is_some_and(
            |handout| {
                let copy = self.may_load(path).then(|| Program::from_file(&*self.host.files, path));
                copy.and_then(Result::ok).is_none_or(|copy| copy.is_copy_of(handout))
            },
        )
    }

    /// Whether `path` leads to a plain file, inside the sandbox if there is one.
    fn may_load(&self, path: &Path) -> bool {
        let is_inside =
            |folder| self.host.files.real_path(path).is_some_and(|real| real.starts_with(folder));
        self.host.files.is_file(path) && self.sandbox.folder.as_ref().is_none_or(is_inside)
    }

    fn read_loaded(&self, path: &Path) -> kamin_core::Result<Program> {
        let files = &*self.host.files;
        let refuse = |why: &str| {
            Err(Error::message(format!("cannot load {}: {why}", abbreviate(path.display()))))
        };
        if self.sandbox.folder.is_some() && !self.may_load(path) {
            return refuse("there is no such file in this submission's own folder");
        }
        if files.real_path(path).is_some_and(|real| self.reading.files.contains(&real)) {
            return refuse("it is already being loaded, so the loads form a cycle");
        }
        if self.reading.load_depth >= MAX_LOAD_DEPTH {
            return refuse(&format!("loads are nested more than {MAX_LOAD_DEPTH} deep"));
        }
        Program::from_file(files, path).map_err(|error| {
            let error = Error::message(error.to_string());
            if path.ends_with(PRELUDE) {
                error.with_help("this language, as it is set, has no prelude of its own")
            } else {
                error
            }
        })
    }

    /// The path is taken from the text, so that it may have spaces and parentheses, or look like a number.
    pub(crate) fn written_path(&self, form: &Datum) -> kamin_core::Result<PathBuf> {
        let operands = form.as_form().map(|(_, operands)| operands).unwrap_or_default();
        if operands.iter().all(|operand| operand.as_list().is_some()) {
            let error = Error::message("`load` expected the path of a file");
            return Err(error.with_help("write it as (load path)"));
        }
        let (first, last) = (operands[0].span(), operands[operands.len() - 1].span());
        let span = Span::new(first.source(), first.range().start..last.range().end);
        Ok(self.sources.text(span).trim_start_matches('\'').trim_matches(['"', '“', '”']).into())
    }
}

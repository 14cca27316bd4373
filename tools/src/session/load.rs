//! The command `load`.

use std::path::{Path, PathBuf};

use kamin_core::{Datum, Error, ErrorKind, abbreviate};

use super::{Session, Stop};
use crate::input::Program;

/// How deep files may load files.
const MAX_LOAD_DEPTH: usize = 64;

/// Loaded files may come to this much, and a quarter of the memory limit.
const FREE_LOADED_BYTES: usize = 16 << 20;

/// What opening a file costs a session whose steps are counted, besides a step for each byte.
const STEPS_PER_LOAD: u64 = 1000;

impl Session {
    /// Runs the file that `(load path)` names.
    pub(super) fn load(&mut self, form: &Datum, folder: &Path) -> Result<(), Stop> {
        let program = match self.read_loaded(form, folder) {
            Ok(program) => program,
            Err(error) => return self.fail(error.at(form.span())),
        };
        self.spend(STEPS_PER_LOAD + program.text.len() as u64, form.span())?;
        let limit = self.interpreter.settings().max_memory_mib;
        let room = limit.saturating_mul(1 << 18).saturating_add(FREE_LOADED_BYTES);
        let Some(source) = self.sources.add_loaded(&program, room) else {
            return self.fail(Error::from(ErrorKind::MemoryLimit(limit)).at(form.span()));
        };
        // The session may have the text already, and this copy should not wait for nested loads.
        let path = program.path.clone();
        drop(program);
        self.load_depth += 1;
        let result = self.run_program_as(self.unit(source, path.as_deref()), path.as_deref());
        self.load_depth -= 1;
        Stop::ignoring_quit(result)
    }

    fn read_loaded(&self, form: &Datum, folder: &Path) -> kamin_core::Result<Program> {
        let path = folder.join(self.written_path(form)?);
        let shown = abbreviate(path.display());
        let files = &*self.host.files;
        let real = files.real_path(&path);
        if let Some(fence) = &self.fence
            && !real.as_ref().is_some_and(|real| real.starts_with(fence) && files.is_file(real))
        {
            return Err(Error::message(format!(
                "cannot load {shown}: there is no such file in this submission's own folder"
            )));
        }
        if real.is_some_and(|real| self.loading.contains(&real)) {
            return Err(Error::message(format!(
                "cannot load {shown}: it is already being loaded, so the loads form a cycle"
            )));
        }
        if self.load_depth >= MAX_LOAD_DEPTH {
            return Err(Error::message(format!(
                "cannot load {shown}: loads are nested more than {MAX_LOAD_DEPTH} deep"
            )));
        }
        Program::from_file(files, &path).map_err(|error| Error::message(error.to_string()))
    }

    /// The path is taken from the text, so that it may have spaces and parentheses, or look like a number.
    fn written_path(&self, form: &Datum) -> kamin_core::Result<PathBuf> {
        let operands = form.as_form().map(|(_, operands)| operands).unwrap_or_default();
        let (Some(first), Some(last), false) = (
            operands.first(),
            operands.last(),
            operands.iter().all(|operand| operand.as_list().is_some()),
        ) else {
            return Err(Error::message("`load` expected the path of a file")
                .with_help("write it as (load path)"));
        };
        let span = kamin_core::Span::new(
            first.span().source(),
            first.span().range().start..last.span().range().end,
        );
        Ok(self.sources.text(span).trim_start_matches('\'').trim_matches(['"', '“', '”']).into())
    }
}

//! Which language some files are in. Their names say, unless several dialects share the extension.
//! Then their forms are weighed.

use std::collections::{BTreeSet, HashSet};
use std::io;
use std::path::Path;

use kamin_core::{Datum, Dialect, Interpreter, Parsed, Role, Settings, SourceId};

use super::Program;
use crate::host::Host;
use crate::session::TopForm;

const MAX_LOADS_WEIGHED: usize = 10;

impl Host {
    /// The dialect that a file's name says it is written in. If several share the extension, its
    /// forms decide.
    pub fn dialect_of(&self, path: &Path) -> Option<Dialect> {
        self.dialect_of_all([path])
    }

    /// The one dialect of some files: the first of their [`possible_dialects`](Self::possible_dialects).
    pub fn dialect_of_all<'p>(&self, paths: impl IntoIterator<Item = &'p Path>) -> Option<Dialect> {
        self.possible_dialects(paths).first().copied()
    }

    /// The dialects that some files may be in. Those are the ones that the first file's name allows,
    /// without any for which the files have less evidence than for another.
    #[doc(hidden)]
    pub fn possible_dialects<'p>(&self, paths: impl IntoIterator<Item = &'p Path>) -> Vec<Dialect> {
        let paths: Vec<&Path> = paths.into_iter().collect();
        let Some(first) = paths.iter().find_map(|path| self.dialects_named_by(path).next()) else {
            return Vec::new();
        };
        let rivals = self.dialects.iter().filter(|other| other.extension == first.extension);
        self.likeliest(rivals.copied().collect(), &paths, |path| self.read_if_plain(path))
    }

    /// The program at `path`, if that is a plain file. To look into a pipe would use it up.
    pub(super) fn read_if_plain(&self, path: &Path) -> Option<Program> {
        self.files.is_file(path).then(|| Program::from_file(&*self.files, path).ok()).flatten()
    }

    /// The dialect of a program that is in no file, from its name and its forms.
    pub(crate) fn dialect_of_text(&self, program: &Program) -> Option<Dialect> {
        let path = Path::new(&program.name);
        let named = self.dialects_named_by(path).collect();
        self.likeliest(named, &[path], |_| Some(program.clone())).first().copied()
    }

    /// Whether a file has checks and nothing else, and so can show no language of its own.
    #[doc(hidden)]
    pub fn has_only_checks(&self, path: &Path) -> bool {
        let program = self.read_if_plain(path);
        program.zip(self.dialects_named_by(path).next()).is_some_and(|(program, dialect)| {
            let reader = Interpreter::new(dialect.for_reading(), Settings::default(), io::sink());
            let mut forms = reader.parser(SourceId::default()).read_all(&program.text);
            forms.all(|(parsed, _)| {
                matches!(TopForm::of(parsed, reader.environment()), TopForm::Check(_))
            })
        })
    }

    /// The dialects whose files may be called `path`.
    #[doc(hidden)]
    pub fn dialects_named_by(&self, path: &Path) -> impl Iterator<Item = Dialect> {
        let extension = path.extension().unwrap_or_default();
        self.dialects.iter().copied().filter(move |dialect| {
            let mut known = [&dialect.extension].into_iter().chain(dialect.other_extensions);
            known.any(|known| extension.eq_ignore_ascii_case(known))
        })
    }

    /// Those of `rivals` for which the files at `paths` have the most evidence.
    pub(crate) fn likeliest(
        &self,
        mut rivals: Vec<Dialect>,
        paths: &[&Path],
        read: impl Fn(&Path) -> Option<Program>,
    ) -> Vec<Dialect> {
        // A dialect that has no telltale forms is meant unless another shows itself.
        rivals.sort_by_key(|dialect| dialect.is_telltale.is_some());
        let [usual, _, ..] = rivals[..] else { return rivals };
        let reader = Interpreter::new(usual.for_reading(), Settings::default(), io::sink());
        let mut evidence = vec![0; rivals.len()];
        for path in paths {
            let named: Vec<&str> = self.dialects_named_by(path).map(|named| named.name).collect();
            if let [only] = named[..] {
                match rivals.iter().find(|rival| rival.name == only) {
                    Some(&told) => return vec![told],
                    None => continue,
                }
            }
            if let Some(program) = read(path) {
                let loads = add_evidence(&reader, &program, &rivals, &mut evidence);
                for loaded in
                    loads.iter().filter_map(|name| read(&path.with_file_name("").join(name)))
                {
                    add_evidence(&reader, &loaded, &rivals, &mut evidence);
                }
            }
        }
        let most = evidence.iter().copied().max();
        let weighed = rivals.into_iter().zip(evidence);
        weighed.filter_map(|(dialect, forms)| (Some(forms) == most).then_some(dialect)).collect()
    }
}

/// Counts the forms that could have been written in only one of the `rivals`. A call of the program's
/// own function is none, whatever its name: after `(define (record a b) ...)`, say. Gives the names of
/// the files that it loads by a bare name, which tells nothing by itself.
fn add_evidence(
    reader: &Interpreter,
    program: &Program,
    rivals: &[Dialect],
    counts: &mut [usize],
) -> BTreeSet<String> {
    let (mut defined, mut loads) = (HashSet::new(), BTreeSet::new());
    for (parsed, _) in reader.parser(SourceId::default()).read_all(&program.text) {
        let Parsed::Form(form) = parsed else { continue };
        let Some((operator, operands)) = form.as_form() else { continue };
        if defined.contains(operator) {
            continue;
        }
        if let ("load", [name]) = (operator, operands)
            && name.as_symbol().is_some()
            && loads.len() < MAX_LOADS_WEIGHED
        {
            loads.extend(program.text.get(name.span().range()).map(str::to_owned));
        }
        let builtin = reader.environment().builtin_named(operator);
        if builtin.is_some_and(|builtin| builtin.role() == Some(Role::Defines)) {
            defined.extend(form.parts().filter_map(Datum::as_symbol).nth(1).map(str::to_owned));
        }
        let is_told = |index: &usize| rivals[*index].is_telltale.is_some_and(|tells| tells(&form));
        if let [only] = (0..rivals.len()).filter(is_told).collect::<Vec<_>>()[..] {
            counts[only] += 1;
        }
    }
    loads
}

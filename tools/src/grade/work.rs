//! A student's files, read once: which of them are programs, what each defines, and which are left out.

use std::collections::{HashMap, HashSet};
use std::ops::Index;
use std::path::{Path, PathBuf};

use kamin_core::abbreviate;

use super::Rubric;
use super::contents::Contents;
use super::roster::{Student, file_name, stem};
use super::versions::{Revision, revisions};
use super::warnings::{Concern, Note};
use crate::host::Host;
use crate::input::Program;
use crate::session::Session;
use crate::text::some_of;

/// One student's programs may come to this much, in all.
const MAX_PROGRAMS_MIB: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct FileIndex(usize);

pub(super) struct File {
    pub(super) program: Program,
    pub(super) contents: Contents,
    /// The folder that it may load from.
    pub(super) own_folder: PathBuf,
    /// The real paths of the files that it loads.
    loads: Vec<PathBuf>,
    /// The names of which a later upload has another version.
    pub(super) replaced: Vec<String>,
}

pub(super) struct Work {
    /// It has the files as this student's programs see them.
    pub(super) host: Host,
    files: Vec<File>,
    by_real_path: HashMap<PathBuf, FileIndex>,
    /// The student's program: each file that no other loads, or the one that `--entry` names.
    pub(super) roots: Vec<FileIndex>,
    /// The files that a problem may be graded from, unless it names one.
    pub(super) eligible: Vec<FileIndex>,
    /// The file for each name that a problem gives, if there is one, in order with the versions that it needs.
    pub(super) named: HashMap<PathBuf, Vec<FileIndex>>,
    /// The roots and the named files.
    pub(super) graded: Vec<FileIndex>,
    pub(super) errors: Vec<String>,
    pub(super) notes: Vec<Note>,
}

impl Index<FileIndex> for Work {
    type Output = File;

    fn index(&self, index: FileIndex) -> &File {
        &self.files[index.0]
    }
}

impl Work {
    fn empty(host: Host) -> Self {
        let (files, by_real_path, roots, eligible, named, graded, errors, notes) =
            Default::default();
        Self { host, files, by_real_path, roots, eligible, named, graded, errors, notes }
    }

    /// Work that is in no file.
    pub(super) fn of_text(rubric: &Rubric, program: &Program) -> Self {
        let mut work = Self::empty(rubric.host.clone());
        let contents = Contents::of(&mut rubric.reader(), program, |_| {});
        work.files.push(File {
            program: program.clone(),
            contents,
            own_folder: PathBuf::new(),
            loads: Vec::new(),
            replaced: Vec::new(),
        });
        work.take_only_file(rubric);
        work
    }

    pub(super) fn read(rubric: &Rubric, student: &Student) -> Self {
        let mut work = Self::empty(student.view(&rubric.host));
        work.notes.clone_from(&student.notes);
        let find = |name: &Path| student.find(name, rubric.dialect);
        let entry = student.entry.as_deref().map(find);
        let named: Vec<(&PathBuf, Option<&PathBuf>)> =
            rubric.named_files().map(|name| (name, find(name))).collect();
        let is_asked_for = |path| {
            student.is_one_file
                || entry == Some(Some(path))
                || named.iter().any(|&(_, found)| found == Some(path))
        };
        let takes_any = entry.is_none() && rubric.needs_whole_program();

        let (mut reader, mut bytes) = (rubric.reader(), 0);
        reader.host = work.host.clone();
        let (mut files, mut copies) = (Vec::new(), HashSet::new());
        for path in student
            .files
            .iter()
            .filter(|&path| is_asked_for(path) || stem(path, rubric.dialect).is_some())
        {
            let read = match bytes > MAX_PROGRAMS_MIB << 20 {
                true => Err(format!(
                    "{} is not read: the files before it are over {MAX_PROGRAMS_MIB} MiB",
                    file_name(path)
                )),
                false => student.read_file(&work.host, path),
            };
            match read {
                Ok((program, _)) if !student.is_one_file && rubric.has_handed_out(&program) => {
                    copies.insert(path);
                }
                Ok((program, own_folder)) => {
                    bytes += program.text.len();
                    let contents = Contents::of(&mut reader, &program, |_| {});
                    let (loads, replaced) = Default::default();
                    files.push((path, File { program, contents, own_folder, loads, replaced }));
                }
                Err(error) => {
                    work.errors.extend((takes_any || is_asked_for(path)).then_some(error))
                }
            }
        }
        let programs: Vec<_> = files.iter().map(|(path, file)| (*path, &file.contents)).collect();
        let revisions = revisions(student, &programs);
        let index_of = work.add_revised(student, &mut reader, files, &revisions);
        let versions_of = |path: &PathBuf| -> Vec<FileIndex> {
            let later = revisions.get(path).into_iter().flat_map(|revision| &revision.later);
            // Its `load` gets only the latest version of a file, so what is left of an earlier one runs first.
            let loads = index_of.get(path).map_or(&[][..], |&file| &work[file].contents.loads);
            let is_left =
                |old: &&PathBuf| revisions.get(*old).is_some_and(|it| it.is_loaded_as_latest);
            loads
                .iter()
                .filter(is_left)
                .chain([path])
                .chain(later)
                .filter_map(|path| index_of.get(path).copied())
                .collect()
        };
        let found =
            named.iter().filter_map(|&(name, found)| Some((name.clone(), versions_of(found?))));
        let found: Vec<_> = found.filter(|(_, files)| !files.is_empty()).collect();
        let entries = entry.flatten().map(versions_of).unwrap_or_default();
        if student.is_one_file {
            work.take_only_file(rubric);
        } else {
            work.named.extend(found);
            if takes_any {
                (work.eligible, work.roots) = (work.all().collect(), work.unloaded_files());
            } else if rubric.needs_whole_program() {
                work.roots = entries;
                work.eligible.clone_from(&work.roots);
            }
            work.graded = work.roots.iter().chain(work.named.values().flatten()).copied().collect();
            work.graded.sort();
            work.graded.dedup();
        }
        work.note_what_is_not_run(rubric, student, &copies, &revisions);
        work
    }

    /// A row that is one file is graded from it, whatever it is called.
    fn take_only_file(&mut self, rubric: &Rubric) {
        let only: Vec<FileIndex> = self.all().collect();
        self.named.extend(
            rubric
                .named_files()
                .cloned()
                .map(|name| (name, only.clone()))
                .filter(|_| !only.is_empty()),
        );
        (self.roots, self.eligible, self.graded) = (only.clone(), only.clone(), only);
    }

    /// Adds the `files` that no later upload has wholly replaced, and notes what has been.
    fn add_revised<'p>(
        &mut self,
        student: &Student,
        reader: &mut Session,
        files: Vec<(&'p PathBuf, File)>,
        revisions: &HashMap<PathBuf, Revision>,
    ) -> HashMap<&'p PathBuf, FileIndex> {
        let (as_uploaded, mut index_of) = (self.host.clone(), HashMap::new());
        let redirected = revisions.iter().filter(|(_, revision)| revision.is_loaded_as_latest);
        let redirects =
            redirected.filter_map(|(path, revision)| Some((path, revision.later.last()?)));
        self.host = student.view_with(&reader.host, redirects);
        reader.host = self.host.clone();
        for (path, mut file) in files {
            if let Some(Revision { later, replaced, is_whole, .. }) = revisions.get(path) {
                let [old, new] = [path, later.last().unwrap_or(path)].map(|path| path.display());
                let names: Vec<String> =
                    replaced.iter().map(|name| format!("`{}`", abbreviate(name))).collect();
                self.notes.push(Concern::Versions.note(match is_whole {
                    true => format!("left out {old}: {new} is a later version"),
                    false => format!("{new} has a later version than {old} of {}", some_of(&names)),
                }));
                if *is_whole {
                    continue;
                }
                file.replaced.clone_from(replaced);
            }
            let index = self.add(reader, path, file);
            self.by_real_path.extend(as_uploaded.files.real_path(path).map(|real| (real, index)));
            index_of.insert(path, index);
        }
        index_of
    }

    fn add(&mut self, reader: &Session, path: &Path, mut file: File) -> FileIndex {
        let (index, files) = (FileIndex(self.files.len()), &self.host.files);
        let loads = file.contents.loads.iter();
        file.loads = loads
            .filter_map(|name| files.real_path(&reader.path_loaded(name, Some(path))))
            .collect();
        self.files.push(file);
        index
    }

    fn all(&self) -> impl Iterator<Item = FileIndex> + use<> {
        (0..self.files.len()).map(FileIndex)
    }

    fn loaded_by(&self, file: FileIndex) -> impl Iterator<Item = FileIndex> {
        let loaded =
            self[file].loads.iter().filter_map(|real| self.by_real_path.get(real).copied());
        loaded.filter(move |&other| other != file)
    }

    /// `files`, and all that they load.
    pub(super) fn with_loads(&self, files: &[FileIndex]) -> HashSet<FileIndex> {
        let (mut reached, mut unseen) = (HashSet::new(), files.to_vec());
        while let Some(file) = unseen.pop() {
            if reached.insert(file) {
                unseen.extend(self.loaded_by(file));
            }
        }
        reached
    }

    /// The files that no other loads. Of files that load one another in a cycle, the first will do.
    fn unloaded_files(&self) -> Vec<FileIndex> {
        let loaded: HashSet<FileIndex> = self.all().flat_map(|file| self.loaded_by(file)).collect();
        let mut roots: Vec<FileIndex> = self.all().filter(|file| !loaded.contains(file)).collect();
        let mut reached = self.with_loads(&roots);
        for file in self.all() {
            if !reached.contains(&file) {
                reached.extend(self.with_loads(&[file]));
                roots.push(file);
            }
        }
        roots
    }

    /// Whether what is graded has anything but comments.
    pub(super) fn has_code(&self) -> bool {
        self.graded.iter().any(|&file| self[file].contents.has_forms)
    }

    /// Whether `file` defines `name`, or loads a file that does.
    pub(super) fn defines(&self, file: FileIndex, name: &str) -> bool {
        self.with_loads(&[file]).into_iter().any(|file| self[file].contents.defines(name))
    }

    /// What the student calls a file, within their folder.
    pub(super) fn name(&self, file: FileIndex) -> String {
        let name = |file: FileIndex| file_name(Path::new(&self[file].program.name));
        let is_shared = self.all().any(|other| other != file && name(other) == name(file));
        if is_shared { self[file].program.name.clone() } else { name(file) }
    }

    /// `copies` are the files that are just as they were handed out.
    fn note_what_is_not_run(
        &mut self,
        rubric: &Rubric,
        student: &Student,
        copies: &HashSet<&PathBuf>,
        revisions: &HashMap<PathBuf, Revision>,
    ) {
        if self.graded.is_empty() {
            let names: Vec<String> = student.files.iter().map(|path| file_name(path)).collect();
            let asked_for = student
                .entry
                .iter()
                .chain(rubric.named_files())
                .map(|name| name.display().to_string());
            let wanted = match asked_for.collect::<Vec<_>>() {
                names if names.is_empty() => format!(".{} file", rubric.dialect.extension),
                names => names.join(" or "),
            };
            let cause = match self.errors.first() {
                Some(error) => error.clone(),
                None if student.has_nothing() => "the folder is empty".to_owned(),
                None if names.is_empty() => format!("there is no {wanted}"),
                None if copies.len() == names.len() => {
                    "the files are just as they were handed out".to_owned()
                }
                None => format!("there is no {wanted}, only {}", some_of(&names)),
            };
            let text = format!("nothing to run: {cause}");
            if self.errors.is_empty() {
                self.errors.push(text.clone());
            }
            self.notes.push(Concern::NothingToRun.note(text));
            return;
        }
        let run = self.with_loads(&self.graded);
        if !self.has_code() {
            let names: Vec<String> = self.graded.iter().map(|&file| self.name(file)).collect();
            let text = format!("nothing to run: there is no code in {}", some_of(&names));
            self.notes.push(Concern::NothingToRun.note(text));
        }
        let loaded: HashSet<&PathBuf> = run.iter().flat_map(|&file| &self[file].loads).collect();
        let is_used = |real: PathBuf| {
            loaded.contains(&real)
                || self.by_real_path.get(&real).is_some_and(|file| run.contains(file))
        };
        let is_left_out = |path: &&PathBuf| {
            !copies.contains(path)
                && !revisions.contains_key(*path)
                && !self.host.files.real_path(path).is_some_and(is_used)
        };
        let left_out: Vec<String> =
            student.files.iter().filter(is_left_out).map(|path| student.short_name(path)).collect();
        if !left_out.is_empty() {
            self.notes.push(Concern::LeftOut.note(format!("left out: {}", some_of(&left_out))));
        }
    }
}

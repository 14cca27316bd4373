//! Who has handed in what: from a list of files to the programs of each student.

use std::collections::{BTreeMap, HashMap};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use kamin_core::{Dialect, Settings};

use crate::help::defined_name;
use crate::host::{Files, Host};
use crate::input::Program;
use crate::session::{Capture, Session, TopForm};
use crate::text::listed;

/// The most files that a message names.
const MAX_NAMED_FILES: usize = 5;

/// One row of the results.
#[derive(Clone, Default)]
pub struct Student {
    /// What the row is called.
    pub name: String,
    pub(super) id: Option<String>,
    /// The file or folder that has their work.
    pub path: PathBuf,
    /// The files to run, in order.
    pub(super) entries: Vec<PathBuf>,
    /// The folder that those may load from.
    pub(super) own_folder: PathBuf,
    /// In a flat export, the file behind each original name.
    originals: Option<Arc<HashMap<PathBuf, PathBuf>>>,
    /// Why there is nothing to run.
    lack: Option<String>,
}

/// A file that belongs to no row.
pub struct Skipped {
    /// The file.
    pub path: PathBuf,
    /// Why it was not graded.
    pub reason: String,
}

/// Whether a file or folder of this name is something that an editor or a system leaves behind.
pub fn is_litter(name: &str) -> bool {
    let name = name.to_lowercase();
    name.starts_with('.')
        || name.ends_with('~')
        || name.starts_with("~$")
        || (name.starts_with('#') && name.ends_with('#'))
        || name.ends_with(".swp")
        || ["__macosx", "thumbs.db", "desktop.ini"].contains(&name.as_str())
}

impl Student {
    /// A row that is one file, which may load from its own folder.
    pub fn of_file(host: &Host, path: &Path) -> Self {
        let folder =
            path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        Self {
            name: path.display().to_string(),
            path: path.to_owned(),
            entries: vec![path.to_owned()],
            ..Self::confined_to(host, folder)
        }
    }

    fn confined_to(host: &Host, folder: &Path) -> Self {
        let own_folder = host.files.real_path(folder).unwrap_or_else(|| folder.to_owned());
        Self { own_folder, path: folder.to_owned(), ..Self::default() }
    }

    /// The files that are graded, as they are called on the disk.
    pub(super) fn files(&self) -> Vec<String> {
        let real = |entry| {
            self.originals.as_ref().and_then(|originals| originals.get(entry)).unwrap_or(entry)
        };
        self.entries.iter().map(|entry| real(entry).display().to_string()).collect()
    }

    /// The files as this student's programs see them, those programs, and what could not be read.
    pub(super) fn read(&self, host: &Host) -> (Host, Vec<Program>, Vec<String>) {
        let (host, mut programs, mut errors) =
            (self.view(host), Vec::new(), Vec::from_iter(self.lack.clone()));
        for entry in &self.entries {
            match self.read_file(&host, entry) {
                Ok(program) => programs.push(program),
                Err(error) => errors.push(error),
            }
        }
        (host, programs, errors)
    }

    fn view(&self, host: &Host) -> Host {
        let mut host = host.clone();
        if let Some(originals) = self.originals.clone() {
            host.files = Arc::new(Originals { originals, disk: host.files });
        }
        host
    }

    fn read_file(&self, host: &Host, path: &Path) -> Result<Program, String> {
        match host.files.real_path(path) {
            Some(real) if !real.starts_with(&self.own_folder) || !host.files.is_file(path) => {
                Err("it is not a plain file in its own folder".to_owned())
            }
            _ => Program::from_file(&*host.files, path).map_err(|error| error.to_string()),
        }
    }
}

/// One student's files under their original names, and no others.
struct Originals {
    originals: Arc<HashMap<PathBuf, PathBuf>>,
    disk: Arc<dyn Files>,
}

impl Originals {
    /// An export has no folders, so only the last part of a path counts.
    fn find(&self, path: &Path) -> Option<&PathBuf> {
        self.originals.get(Path::new(path.file_name()?))
    }
}

impl Files for Originals {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>> {
        self.disk.open(self.find(path).ok_or(io::ErrorKind::NotFound)?)
    }

    fn real_path(&self, path: &Path) -> Option<PathBuf> {
        self.disk.real_path(self.find(path)?)
    }

    fn is_file(&self, path: &Path) -> bool {
        self.find(path).is_some_and(|real| self.disk.is_file(real))
    }
}

/// Picks out each student's program.
pub struct Roster<'a> {
    /// Where the files are.
    pub host: &'a Host,
    /// The language of the homework.
    pub dialect: Dialect,
    /// The one file to run. Otherwise that is each which no other loads.
    pub entry: Option<&'a Path>,
    /// The code that students were handed, whose copies are not their work.
    pub library: Option<&'a Path>,
}

/// What a file loads and defines.
#[derive(Default)]
struct Contents {
    loads: Vec<PathBuf>,
    names: Vec<String>,
}

impl Roster<'_> {
    /// The student whose folder has these files.
    pub fn in_folder(&self, folder: &Path, files: &[PathBuf]) -> Student {
        let mut student = Student::confined_to(self.host, folder);
        student.name = file_name(folder.file_name().map_or(&student.own_folder, |_| folder));
        // Moodle's folders are called name_id_assignsubmission_file.
        student.id = student
            .name
            .split_once("_assignsubmission_")
            .and_then(|(start, _)| Some(start.rsplit_once('_')?.1.to_owned()));
        self.choose_entries(student, files)
    }

    /// The students in a folder that Canvas has exported, and the files that are no one's.
    pub fn in_canvas_export(
        &self,
        folder: &Path,
        files: &[PathBuf],
    ) -> (Vec<Student>, Vec<Skipped>) {
        let (mut uploads, mut skipped) = (BTreeMap::<_, Vec<_>>::new(), Vec::new());
        for path in files {
            match parse_canvas_name(&file_name(path)) {
                Some((owner, file_id, original)) => {
                    uploads.entry(owner).or_default().push((file_id, original, path))
                }
                None => skipped.push(Skipped {
                    path: path.clone(),
                    reason: "it is not named as in a Canvas export".to_owned(),
                }),
            }
        }
        let student = |((name, id), mut uploads): (_, Vec<(u64, String, &PathBuf)>)| {
            uploads.sort();
            let mut student =
                Student { name, id: Some(id), ..Student::confined_to(self.host, folder) };
            let (mut originals, mut latest) = (HashMap::new(), Vec::<(&str, Vec<String>)>::new());
            for (_, original, path) in &uploads {
                let (base, names) =
                    (without_version(original), self.contents(&student, path).names);
                // With no part.sch, part-1.sch and part-2.sch are versions only if they define the same.
                let is_older = |(other, its_names): &mut (&str, Vec<String>)| {
                    without_version(other) == base
                        && (*other == base
                            || *original == base
                            || other == original
                            || its_names.iter().any(|name| names.contains(name)))
                };
                let older = latest.extract_if(.., is_older).map(|(other, _)| other);
                originals.extend(
                    older
                        .chain([&base, original].map(String::as_str))
                        .map(|name| (PathBuf::from(name), PathBuf::clone(path))),
                );
                latest.push((original, names));
                student.path.clone_from(path);
            }
            student.originals = Some(Arc::new(originals));
            self.choose_entries(
                student,
                &latest.iter().map(|(original, _)| original.into()).collect::<Vec<_>>(),
            )
        };
        (uploads.into_iter().map(student).collect(), skipped)
    }

    fn choose_entries(&self, mut student: Student, files: &[PathBuf]) -> Student {
        let is_handout = |path: &Path| {
            self.library.is_some_and(|library| library.file_name() == path.file_name())
        };
        let programs: Vec<&PathBuf> =
            files.iter().filter(|path| self.stem(path).is_some() && !is_handout(path)).collect();
        let view = student.view(self.host);
        if let Some(entry) = self.entry {
            let is_like = |path: &&PathBuf| {
                let name = if student.originals.is_some() {
                    without_version(&file_name(path)).into()
                } else {
                    PathBuf::clone(path)
                };
                self.stem(&name) == self.stem(entry)
            };
            let depth = |path: &&PathBuf| path.components().count();
            let named = files.iter().filter(|path| path.ends_with(entry)).min_by_key(depth);
            student.entries.extend(
                named.or(programs.iter().copied().filter(is_like).min_by_key(depth)).cloned(),
            );
        } else {
            let loads = |path: &&PathBuf| {
                let own = view.files.real_path(path);
                let loaded = self.contents(&student, path).loads.into_iter();
                loaded
                    .map(|loaded| view.files.real_path(&loaded))
                    .filter(|loaded| *loaded != own)
                    .flatten()
                    .collect::<Vec<_>>()
            };
            let loaded: Vec<PathBuf> = programs.iter().flat_map(loads).collect();
            let is_root = |path: &&&PathBuf| {
                view.files.real_path(path).is_none_or(|real| !loaded.contains(&real))
            };
            // If the loads form a cycle, any file will do.
            let roots: Vec<&PathBuf> = programs.iter().filter(is_root).copied().collect();
            student.entries = if roots.is_empty() {
                programs.into_iter().take(1).cloned().collect()
            } else {
                roots.into_iter().cloned().collect()
            };
        }
        if student.entries.is_empty() {
            let mut names: Vec<String> =
                files.iter().take(MAX_NAMED_FILES).map(|path| file_name(path)).collect();
            names.extend(
                (files.len() > MAX_NAMED_FILES)
                    .then(|| format!("{} more", files.len() - MAX_NAMED_FILES)),
            );
            let wanted = self.entry.map_or(format!(".{} file", self.dialect.extension), |entry| {
                entry.display().to_string()
            });
            student.lack = Some(if files.is_empty() {
                "nothing to run: the folder is empty".to_owned()
            } else {
                format!("nothing to run: there is no {wanted}, only {}", listed(&names))
            });
        }
        student
    }

    /// A program's name without its extension, as students save it.
    fn stem(&self, path: &Path) -> Option<String> {
        let name = file_name(path).to_lowercase();
        let (stem, extension) = name.strip_suffix(".txt").unwrap_or(&name).rsplit_once('.')?;
        [self.dialect.extension, "scm"].contains(&extension).then(|| stem.to_owned())
    }

    fn contents(&self, student: &Student, path: &Path) -> Contents {
        let (host, mut contents) = (student.view(self.host), Contents::default());
        let Some(program) = self.stem(path).and_then(|_| student.read_file(&host, path).ok())
        else {
            return contents;
        };
        let mut session =
            Session::in_memory(host, self.dialect, Settings::default(), &Capture::dropping(0));
        let source = session.open(&program).source;
        for (parsed, bytes) in session.interpreter.parser(source).read_all(&program.text) {
            match session.classify(parsed) {
                TopForm::Load(form) if let Ok(name) = session.written_path(&form) => {
                    contents.loads.push(path.with_file_name("").join(name))
                }
                TopForm::Expression(form) if session.binds_name(&form) => {
                    contents.names.extend(defined_name(&program.text[bytes]).map(str::to_owned))
                }
                _ => {}
            }
        }
        contents
    }
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// Canvas calls a second hw.sch hw-1.sch, and a second hw.sch.txt hw.sch-1.txt.
fn without_version(name: &str) -> String {
    let unnumbered = |part| match str::rsplit_once(part, '-') {
        Some((start, number)) if number.parse::<u32>().is_ok() => start,
        _ => part,
    };
    name.split('.').map(unnumbered).collect::<Vec<_>>().join(".")
}

/// The student's name and id, the file's id, and its original name. Text that was typed in has no id.
fn parse_canvas_name(file: &str) -> Option<((String, String), u64, String)> {
    let parts: Vec<&str> = file.split('_').collect();
    let is_number = |part: &str| part.parse::<u64>().is_ok();
    let (name, rest) = match parts.strip_prefix(&["LATE"]).unwrap_or(&parts) {
        ["anon", rest @ ..] if rest.len() > 1 && rest[0] != "LATE" => {
            (format!("anon_{}", rest[0]), rest)
        }
        _ => {
            let (name, rest) =
                parts.split_at(1 + parts[1..].iter().position(|part| is_number(part))?);
            (name.strip_suffix(&["LATE"]).unwrap_or(name).join("_"), rest)
        }
    };
    match rest {
        [id, typed @ ("text.html" | "link.html")] => {
            Some(((name, (*id).to_owned()), 0, (*typed).to_owned()))
        }
        [id, file_id, original @ ..] if !original.is_empty() => {
            Some(((name, (*id).to_owned()), file_id.parse().ok()?, original.join("_")))
        }
        _ => None,
    }
}

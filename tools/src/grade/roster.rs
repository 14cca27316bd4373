//! Who has handed in what: from lists of files to a row for each student.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use kamin_core::Dialect;

use super::canvas::{Version, without_version};
#[doc(hidden)]
pub use super::canvas::{in_canvas_export, in_canvas_export_for};
use super::moodle::Label;
#[doc(hidden)]
pub use super::moodle::{in_folders, is_moodle_upload};
use super::originals::{Originals, Renamed};
use super::warnings::{Concern, Note};
use crate::host::Host;
use crate::input::Program;

/// Editors for Scheme give these endings to any file, so they say nothing against a homework's language.
const ANY_SCHEME: [&str; 3] = ["scm", "rkt", "ss"];

/// One row of the results.
#[derive(Clone, Default)]
pub struct Student {
    /// What the row is called.
    pub name: String,
    pub(super) id: Option<String>,
    /// The file or folder that has their work.
    pub path: PathBuf,
    /// All that they have handed in, under the names that they gave.
    pub(super) files: Vec<PathBuf>,
    /// Whether the row is one file, which is run whatever it is called.
    pub(super) is_one_file: bool,
    /// The one file to run, if the instructor has named it.
    pub(super) entry: Option<PathBuf>,
    /// The real paths of the folders that their files may be in.
    pub(super) own_folders: Vec<PathBuf>,
    /// In a flat export, the file behind each original name.
    pub(super) originals: Option<Arc<Originals>>,
    /// In Canvas, which upload each file came in.
    pub(super) versions: HashMap<PathBuf, Version>,
    pub(super) notes: Vec<Note>,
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

/// The file that an editor would have made a backup, or a hidden copy, of this name from.
#[doc(hidden)]
pub fn original_of(litter: &str) -> Option<&str> {
    let hidden = litter.strip_prefix('.').filter(|rest| !rest.starts_with(['_', '#']));
    hidden.or(litter.strip_suffix('~')).or_else(|| litter.strip_prefix('#')?.strip_suffix('#'))
}

impl Student {
    /// A row that is one file, which may load from its own folder.
    pub fn of_file(host: &Host, path: &Path) -> Self {
        let folder =
            path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        Self {
            name: path.display().to_string(),
            path: path.to_owned(),
            files: vec![path.to_owned()],
            is_one_file: true,
            ..Self::confined_to(host, folder)
        }
    }

    /// The student whose folder has these files.
    #[doc(hidden)]
    pub fn of_folder(host: &Host, folder: &Path, files: Vec<PathBuf>) -> Self {
        let student = Self::confined_to(host, folder);
        let name = file_name(folder.file_name().map_or(&student.own_folders[0], |_| folder));
        let name = if has_extension(folder, &["zip"]) {
            &name[..name.len() - ".zip".len()]
        } else {
            &name
        }
        .to_owned();
        let id = Label::parse(&name).and_then(|label| label.number).map(str::to_owned);
        Self { name, id, files, ..student }
    }

    pub(super) fn confined_to(host: &Host, folder: &Path) -> Self {
        let own_folder = host.files.real_path(folder).unwrap_or_else(|| folder.to_owned());
        Self { own_folders: vec![own_folder], path: folder.to_owned(), ..Self::default() }
    }

    /// Names the one file to run. Otherwise that is each which no other loads.
    #[doc(hidden)]
    pub fn with_entry(self, entry: Option<&Path>) -> Self {
        Self { entry: entry.map(Path::to_owned), ..self }
    }

    /// If the zip file `file` is this student's, notes what is wrong with it, and gives true.
    #[doc(hidden)]
    pub fn note_if_own(&mut self, file: &Skipped) -> bool {
        let is_own = match &self.originals {
            Some(_) => self.files.iter().any(|path| self.on_disk(path).starts_with(&file.path)),
            None => !self.is_one_file && file.path.starts_with(&self.path),
        };
        let text = format!("{} is not read whole: {}", file_name(&file.path), file.reason);
        self.notes.extend(is_own.then(|| Concern::LeftOut.note(text)));
        is_own
    }

    /// The language of their work, where the instructor's files allow those `among`. If none is given,
    /// any will do.
    #[doc(hidden)]
    pub fn dialect(&self, host: &Host, among: &[Dialect]) -> Option<Dialect> {
        let (host, paths) = (self.view(host), self.files.iter().map(PathBuf::as_path));
        let Some(&usual) = among.first() else { return host.dialect_of_all(paths) };
        // A file that is named on its own may be in another of Kamin's languages.
        if self.is_one_file
            && !has_extension(&self.path, &ANY_SCHEME)
            && let Some(own) = host.dialect_of(&self.path)
        {
            return Some(own);
        }
        let programs: Vec<&Path> =
            paths.filter(|path| self.is_one_file || stem(path, usual).is_some()).collect();
        let read = |path: &Path| Some(self.read_file(&host, path).ok()?.0);
        host.likeliest(among.to_vec(), &programs, read).first().copied()
    }

    /// The file that the instructor calls `name`. Failing that, one whose name differs only as students'
    /// do: in its case, its extension, or the number that Canvas adds. A deeper file gives way.
    pub(super) fn find(&self, name: &Path, dialect: Dialect) -> Option<&PathBuf> {
        let wanted = stem(name, dialect);
        let is_like = |path: &Path| wanted.is_some() && stem(path, dialect) == wanted;
        let is_numbered = |path: &Path| {
            !self.versions.is_empty() && is_like(Path::new(&without_version(&file_name(path))))
        };
        let tests: [&dyn Fn(&Path) -> bool; 3] =
            [&|path| path.ends_with(name), &is_like, &is_numbered];
        tests.into_iter().find_map(|fits| {
            self.files
                .iter()
                .rev()
                .filter(|path| fits(path))
                .min_by_key(|path| path.components().count())
        })
    }

    pub(super) fn has_nothing(&self) -> bool {
        self.files.is_empty() && self.notes.is_empty()
    }

    /// What one of their files is called on the disk.
    pub(super) fn on_disk<'a>(&'a self, path: &'a Path) -> &'a Path {
        self.originals.as_ref().and_then(|originals| originals.find(path)).unwrap_or(path)
    }

    /// What one of their files is called within their folder.
    pub(super) fn short_name(&self, path: &Path) -> String {
        let within = path.strip_prefix(&self.path).ok().filter(|_| !self.is_one_file);
        within.map_or_else(|| file_name(path), |name| name.display().to_string())
    }

    /// The files as this student's programs see them.
    pub(super) fn view(&self, host: &Host) -> Host {
        let mut host = host.clone();
        if let Some(originals) = self.originals.clone() {
            host.files = Arc::new(Renamed { originals, disk: host.files });
        }
        host
    }

    /// `view` again, in which the first name of each pair leads to the file that has the second.
    pub(super) fn view_with<'a>(
        &self,
        view: &Host,
        pairs: impl Iterator<Item = (&'a PathBuf, &'a PathBuf)>,
    ) -> Host {
        let mut view = view.clone();
        if let Some(originals) = &self.originals {
            let mut names: HashMap<_, _> =
                originals.0.keys().map(|name| (name.clone(), name.clone())).collect();
            names.extend(pairs.map(|(name, other)| (name.clone(), other.clone())));
            view.files =
                Arc::new(Renamed { originals: Arc::new(Originals(names)), disk: view.files });
        }
        view
    }

    /// The program in a file of the [`view`](Self::view), and the folder that it may load from.
    pub(super) fn read_file(&self, view: &Host, path: &Path) -> Result<(Program, PathBuf), String> {
        let real = view.files.real_path(path);
        let folder = self.own_folders.iter().find(|folder| {
            real.as_ref().is_none_or(|real| real.starts_with(folder) && view.files.is_file(path))
        });
        let folder = folder.ok_or("it is not a plain file in its own folder")?;
        let program = Program::from_file(&*view.files, path).map_err(|error| error.to_string())?;
        Ok((program, folder.clone()))
    }
}

pub(super) fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn has_extension(path: &Path, known: &[&str]) -> bool {
    path.extension().is_some_and(|own| known.iter().any(|known| own.eq_ignore_ascii_case(known)))
}

/// If `path` is named as students name a program in `dialect`, that name without its extension.
pub(super) fn stem(path: &Path, dialect: Dialect) -> Option<String> {
    let name = file_name(path).to_lowercase();
    let (stem, extension) = name.strip_suffix(".txt").unwrap_or(&name).rsplit_once('.')?;
    (extension == dialect.extension || ANY_SCHEME.contains(&extension)).then(|| stem.to_owned())
}

/// Makes the rows of a class.
#[doc(hidden)]
pub struct Roster<'a> {
    /// Where the files are.
    pub host: &'a Host,
    /// This has no effect: the rubric knows the language.
    pub dialect: Dialect,
    /// The one file to run. Otherwise that is each which no other loads.
    pub entry: Option<&'a Path>,
    /// This has no effect: the rubric knows the library.
    pub library: Option<&'a Path>,
}

impl Roster<'_> {
    /// The student whose folder has these files.
    pub fn in_folder(&self, folder: &Path, files: &[PathBuf]) -> Student {
        Student::of_folder(self.host, folder, files.to_vec()).with_entry(self.entry)
    }

    /// The students in a folder that Canvas has exported, and the files that are no one's.
    pub fn in_canvas_export(
        &self,
        folder: &Path,
        files: &[PathBuf],
    ) -> (Vec<Student>, Vec<Skipped>) {
        let (students, skipped) = in_canvas_export(self.host, folder, files);
        (students.into_iter().map(|student| student.with_entry(self.entry)).collect(), skipped)
    }
}

//! Searches the disk for submissions. Every file ends up with a student, or is listed as skipped.

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};

use kamin_core::Dialect;
use kamin_tools::grade::gradebook::Gradebook;
use kamin_tools::grade::roster::{self, Skipped, Student, is_litter};
use kamin_tools::host::{Files, Host};
use kamin_tools::input::{InputError, Unreadable};

use super::Args;
use super::archive::{Archives, Room, is_named_zip};
use crate::cli::Fatal;
use crate::disk;

/// The most notes about one zip file.
const MAX_FAULTS_NOTED: usize = 5;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Layout {
    /// A subfolder for each student, as GitHub Classroom gives, or any download from Moodle
    Folders,
    /// The flat export of Canvas
    Canvas,
}

pub(super) struct Class {
    /// It reads from the disk, and from the zip files that were found.
    pub(super) host: Host,
    /// The languages that `--dialect` or the instructor's files allow. If those say nothing, it is empty.
    pub(super) dialects: Vec<Dialect>,
    pub(super) solution: Option<Student>,
    pub(super) students: Vec<Student>,
    pub(super) skipped: Vec<Skipped>,
}

struct Search<'a> {
    args: &'a Args,
    gradebook: Option<&'a Gradebook>,
    archives: Archives,
    /// The instructor's own files, and the folder for feedback.
    excluded: Vec<PathBuf>,
    /// The zip files that are not read whole, each with a reason. They go to their students' notes.
    faulty: Vec<Skipped>,
    class: Class,
}

impl Class {
    pub(super) fn find(args: &Args, gradebook: Option<&Gradebook>) -> Result<Self, Fatal> {
        if args.entry.is_some() && args.students.is_none() && !args.gradescope {
            return Err(Fatal::Usage("--entry needs --students or --gradescope".to_owned()));
        }
        if args.csv
            && args.paths.iter().any(|path| path.extension().is_some_and(|end| end == "csv"))
        {
            return Err(Fatal::Usage(
                "--csv takes no file's name: to save it, write --csv > FILE".to_owned(),
            ));
        }
        let archives = Archives::default();
        let (host, (dialects, solution, students, skipped)) =
            (disk::host_of(archives.clone()), Default::default());
        let class = Self { host, dialects, solution, students, skipped };
        let mut search =
            Search { args, gradebook, archives, excluded: Vec::new(), faulty: Vec::new(), class };
        search.add_instructors_files();
        for path in &args.paths {
            search.add(path)?;
        }
        let Search { mut class, faulty, .. } = search;
        for file in faulty {
            if !class.students.iter_mut().any(|student| student.note_if_own(&file)) {
                class.skipped.push(file);
            }
        }
        let solution = args.solution.as_ref().and_then(|path| path.canonicalize().ok());
        class
            .skipped
            .retain(|file| solution.is_none() || file.path.canonicalize().ok() != solution);
        match (class.students.len(), class.skipped.first()) {
            (0, skipped) => {
                let paths: Vec<String> =
                    args.paths.iter().take(5).map(|path| disk::shown(path)).collect();
                let why = skipped.map(|file| {
                    format!(": {} was skipped, since {}", disk::shown(&file.path), file.reason)
                });
                Err(Fatal::Usage(format!(
                    "found no submissions in {}{}",
                    paths.join(", "),
                    why.unwrap_or_default()
                )))
            }
            (count @ 2.., _) if args.gradescope => Err(Fatal::Usage(format!(
                "--gradescope is for one submission, and there are {count}: name the folder that has the files"
            ))),
            _ => Ok(class),
        }
    }
}

impl Search<'_> {
    fn add_instructors_files(&mut self) {
        let Args { checks, library, solution, feedback, gradebook, dialect, entry, .. } = self.args;
        let mut programs: Vec<PathBuf> = [checks, library].into_iter().flatten().cloned().collect();
        self.excluded = programs.iter().filter_map(|path| path.canonicalize().ok()).collect();
        self.class.solution = solution.as_deref().map(|path| {
            let files = if path.is_dir() { self.files_under(path) } else { vec![path.to_owned()] };
            programs.extend(files.clone());
            match path.is_dir() {
                true => {
                    Student::of_folder(&self.class.host, path, files).with_entry(entry.as_deref())
                }
                false => Student::of_file(&self.class.host, path),
            }
        });
        // A student's own file may serve as the solution. It is still theirs, and is graded.
        let may_be_students =
            self.args.students.is_some() && solution.as_ref().is_some_and(|path| path.is_file());
        self.excluded.extend(
            [if may_be_students { &None } else { solution }, feedback, gradebook]
                .into_iter()
                .filter_map(|path| path.as_ref()?.canonicalize().ok()),
        );
        self.class.dialects = match dialect {
            Some(dialect) => vec![*dialect],
            None => self.class.host.possible_dialects(programs.iter().map(PathBuf::as_path)),
        };
    }

    /// Adds what one of the paths on the command line leads to.
    fn add(&mut self, path: &Path) -> Result<(), Fatal> {
        if let Some(export) = path.ancestors().find(|outer| is_named_zip(outer) && outer.is_file())
        {
            let room = if self.args.gradescope { Room::for_student() } else { Room::for_export() };
            let left_out =
                self.archives.unzip(export, room).map_err(|cause| unreadable(export, cause))?;
            left_out
                .into_iter()
                .for_each(|part| self.skip(export.to_owned(), format!("it holds {part}")));
        }
        if self.archives.is_unzipped(path) || path.is_dir() {
            return self.add_folder(path);
        }
        if !self.archives.is_file(path) {
            path.metadata().map_err(|cause| unreadable(path, cause))?;
        }
        let is_checks =
            |checks: &PathBuf| checks.canonicalize().ok() == self.archives.real_path(path);
        if !self.args.checks.as_ref().is_some_and(is_checks) {
            self.class.students.push(Student::of_file(&self.class.host, path));
        }
        Ok(())
    }

    fn add_folder(&mut self, folder: &Path) -> Result<(), Fatal> {
        let (folders, loose) = self.listing(folder).map_err(|cause| unreadable(folder, cause))?;
        let host = self.class.host.clone();
        let students = match self.args.students {
            None if self.args.gradescope => {
                vec![Student::of_folder(&host, folder, self.files_under(folder))]
            }
            None => self
                .files_under(folder)
                .into_iter()
                .filter_map(|path| self.row_for_file(path))
                .collect(),
            Some(Layout::Folders) => {
                // A zip file that cannot be read is still a student's.
                let (uploads, loose): (Vec<_>, Vec<_>) = loose
                    .into_iter()
                    .partition(|path| is_named_zip(path) || roster::is_moodle_upload(path));
                loose
                    .into_iter()
                    .for_each(|path| self.skip(path, "it is in no student's folder".to_owned()));
                let mut work: Vec<_> = folders
                    .iter()
                    .map(|folder| (folder.clone(), self.files_under(folder)))
                    .collect();
                work.extend(uploads.into_iter().map(|file| (file.clone(), vec![file])));
                work.sort();
                roster::in_folders(&host, work)
            }
            Some(Layout::Canvas) => {
                let (students, skipped) = roster::in_canvas_export_for(
                    &host,
                    folder,
                    &self.files_under(folder),
                    self.gradebook,
                );
                self.class.skipped.extend(skipped);
                students
            }
        };
        let entry = self.args.entry.as_deref();
        self.class.students.extend(students.into_iter().map(|student| student.with_entry(entry)));
        Ok(())
    }

    /// A file in a folder is a row only if its name says that it is in the homework's language.
    fn row_for_file(&mut self, path: PathBuf) -> Option<Student> {
        let named = self.class.host.dialects_named_by(&path).next();
        let reason = match (named, self.class.dialects.first()) {
            (Some(named), wanted)
                if wanted.is_none_or(|wanted| wanted.extension == named.extension) =>
            {
                return Some(Student::of_file(&self.class.host, &path));
            }
            _ if self.faulty.iter().any(|zip| zip.path == path) => return None,
            (_, Some(wanted)) => format!("its name does not end in .{}", wanted.extension),
            _ => "its name is not that of a program".to_owned(),
        };
        self.skip(path, reason);
        None
    }

    fn skip(&mut self, path: PathBuf, reason: String) {
        self.class.skipped.push(Skipped { path, reason });
    }

    /// The subfolders and the files of a folder, in order. A zip file counts as a folder. A link is not
    /// followed, and counts as a file.
    fn listing(&mut self, folder: &Path) -> io::Result<(Vec<PathBuf>, Vec<PathBuf>)> {
        let mut paths = self.archives.list(folder)?;
        let all: HashSet<PathBuf> = paths.iter().cloned().collect();
        // What looks like litter may be the only copy of a program.
        let is_only_copy = |name: &str| {
            let original = roster::original_of(name).map(|original| folder.join(original));
            original.is_some_and(|it| {
                !all.contains(&it) && self.class.host.dialects_named_by(&it).next().is_some()
            })
        };
        paths.retain(|path| {
            // Finding a real path is slow, so the names are compared first.
            let name =
                |path: &Path| path.file_name().map(|name| name.to_string_lossy().to_lowercase());
            let is_excluded = || {
                self.excluded.iter().any(|excluded| name(excluded) == name(path))
                    && path.canonicalize().is_ok_and(|real| self.excluded.contains(&real))
            };
            let own_name = path.file_name().unwrap_or_default().to_string_lossy();
            (!is_litter(&own_name) || is_only_copy(&own_name))
                && (path.is_symlink() || !is_excluded())
        });
        paths.sort();
        for zip in paths.iter().filter(|path| !path.is_symlink()) {
            if self.archives.is_unopened_zip(zip) {
                let reasons = match self.archives.unzip(zip, Room::for_student()) {
                    Ok(left_out) => left_out
                        .into_iter()
                        .take(MAX_FAULTS_NOTED)
                        .map(|part| format!("it holds {part}"))
                        .collect(),
                    Err(error) => vec![error.to_string()],
                };
                self.faulty.extend(
                    reasons.into_iter().map(|reason| Skipped { path: zip.clone(), reason }),
                );
            }
        }
        Ok(paths.into_iter().partition(|path| self.archives.is_folder(path)))
    }

    fn files_under(&mut self, folder: &Path) -> Vec<PathBuf> {
        let (mut files, mut unread) = (Vec::new(), vec![folder.to_owned()]);
        while let Some(folder) = unread.pop() {
            match self.listing(&folder) {
                Ok((folders, more)) => {
                    unread.extend(folders);
                    files.extend(more);
                }
                Err(cause) => self.skip(folder, format!("it cannot be read: {cause}")),
            }
        }
        files.sort();
        files
    }
}

fn unreadable(path: &Path, cause: io::Error) -> Unreadable {
    Unreadable { name: path.display().to_string(), cause: InputError::Io(cause) }
}

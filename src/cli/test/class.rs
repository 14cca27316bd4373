//! Searches the disk for submissions. Every file ends up with a student, or is listed as skipped.

use std::path::{Path, PathBuf};

use kamin_core::Dialect;
use kamin_tools::grade::roster::{Roster, Skipped, Student, is_litter};
use kamin_tools::input::{InputError, Unreadable};

use super::Args;
use crate::cli::Fatal;
use crate::disk::{self, host};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Layout {
    /// A subfolder for each student, as Moodle and GitHub Classroom give
    Folders,
    /// The flat export of Canvas
    Canvas,
}

#[derive(Default)]
pub(super) struct Class {
    pub(super) students: Vec<Student>,
    /// The language of each student, if it is known.
    pub(super) dialects: Vec<Option<Dialect>>,
    pub(super) skipped: Vec<Skipped>,
}

struct Search<'a> {
    args: &'a Args,
    /// The language of the homework, if the command line tells.
    dialect: Option<Dialect>,
    /// The instructor's own files, and the folder for feedback.
    excluded: Vec<PathBuf>,
    class: Class,
}

impl Class {
    pub(super) fn find(args: &Args) -> Result<Self, Fatal> {
        let own = [&args.checks, &args.library, &args.solution, &args.feedback];
        let dialect = args
            .dialect
            .or_else(|| host().dialect_of_all(own[..3].iter().filter_map(|path| path.as_deref())));
        let excluded = own.iter().filter_map(|path| path.as_ref()?.canonicalize().ok()).collect();
        let mut search = Search { args, dialect, excluded, class: Self::default() };
        if args.entry.is_some() && args.students.is_none() && !args.gradescope {
            return Err(Fatal::Usage("--entry needs --students or --gradescope".to_owned()));
        }
        search.settle_dialect();
        for path in &args.paths {
            if path.metadata().map_err(|cause| unreadable(path, cause))?.is_dir() {
                search.add_folder(path)?;
            } else if args
                .checks
                .as_ref()
                .is_none_or(|checks| checks.canonicalize().ok() != path.canonicalize().ok())
            {
                search.add_file(path, host().dialect_of(path));
            }
        }
        match (search.class.students.len(), search.class.skipped.first()) {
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
            _ => Ok(search.class),
        }
    }
}

impl Search<'_> {
    /// Checks alone may not tell which of two dialects with one extension is meant. The class then does.
    fn settle_dialect(&mut self) {
        let Some(guess) = self.dialect.filter(|guess| {
            self.args.dialect.is_none()
                && guess.extension == "scm"
                && guess.is_telltale.is_none()
                && self.args.solution.is_none()
        }) else {
            return;
        };
        let (host, paths) = (host(), self.args.paths.iter());
        let files: Vec<PathBuf> = paths
            .flat_map(
                |path| if path.is_dir() { self.files_under(path) } else { vec![path.clone()] },
            )
            .collect();
        let named = files
            .iter()
            .filter_map(|path| host.dialect_of(path))
            .filter(|dialect| dialect.extension == guess.extension);
        let (told, untold): (Vec<Dialect>, _) =
            named.partition(|dialect| dialect.is_telltale.is_some());
        self.dialect =
            told.first().copied().filter(|_| 2 * told.len() >= untold.len()).or(self.dialect);
        self.class.skipped.clear();
    }

    /// `named` is the dialect that the file itself tells.
    fn add_file(&mut self, path: &Path, named: Option<Dialect>) {
        self.class.students.push(Student::of_file(&host(), path));
        // Students give the names of other Schemes' files to Kamin's too.
        let own = named.filter(|own| own.extension != "scm" || self.dialect.is_none());
        self.class.dialects.push(self.args.dialect.or(own).or(self.dialect));
    }

    fn add_folder(&mut self, folder: &Path) -> Result<(), Fatal> {
        let (folders, loose) = self.listing(folder).map_err(|cause| unreadable(folder, cause))?;
        let (host, args) = (host(), self.args);
        if args.students.is_none() && !args.gradescope {
            for path in self.files_under(folder) {
                match (host.dialect_of(&path), self.dialect) {
                    (Some(found), wanted)
                        if wanted.is_none_or(|wanted| wanted.extension == found.extension) =>
                    {
                        self.add_file(&path, Some(found))
                    }
                    (_, Some(wanted)) => {
                        self.skip(path, format!("its name does not end in .{}", wanted.extension))
                    }
                    _ => self.skip(path, "its name is not that of a program".to_owned()),
                }
            }
            return Ok(());
        }
        let dialect = self
            .dialect
            .or_else(|| host.dialect_of_all(self.files_under(folder).iter().map(PathBuf::as_path)));
        let dialect = dialect.ok_or_else(|| {
            Fatal::Usage("no file's name tells the dialect: give --dialect".to_owned())
        })?;
        let roster = Roster {
            host: &host,
            dialect,
            entry: args.entry.as_deref(),
            library: args.library.as_deref(),
        };
        let students = match args.students {
            None => vec![roster.in_folder(folder, &self.files_under(folder))],
            Some(Layout::Folders) => {
                loose
                    .into_iter()
                    .for_each(|path| self.skip(path, "it is in no student's folder".to_owned()));
                folders
                    .iter()
                    .map(|folder| roster.in_folder(folder, &self.files_under(folder)))
                    .collect()
            }
            Some(Layout::Canvas) => {
                let (students, skipped) =
                    roster.in_canvas_export(folder, &self.files_under(folder));
                self.class.skipped.extend(skipped);
                students
            }
        };
        self.class.dialects.extend(students.iter().map(|_| Some(dialect)));
        self.class.students.extend(students);
        Ok(())
    }

    fn skip(&mut self, path: PathBuf, reason: String) {
        self.class.skipped.push(Skipped { path, reason });
    }

    /// The subfolders and the files of a folder, in order. A link is not followed, and counts as a file.
    fn listing(&self, folder: &Path) -> std::io::Result<(Vec<PathBuf>, Vec<PathBuf>)> {
        let is_excluded = |path: &Path| {
            !path.is_symlink()
                && path.canonicalize().is_ok_and(|real| self.excluded.contains(&real))
        };
        let entries = folder
            .read_dir()?
            .flatten()
            .filter(|entry| !is_litter(&entry.file_name().to_string_lossy()));
        let mut paths: Vec<PathBuf> =
            entries.map(|entry| entry.path()).filter(|path| !is_excluded(path)).collect();
        paths.sort();
        Ok(paths.into_iter().partition(|path| path.is_dir() && !path.is_symlink()))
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

fn unreadable(path: &Path, cause: std::io::Error) -> Unreadable {
    Unreadable { name: path.display().to_string(), cause: InputError::Io(cause) }
}

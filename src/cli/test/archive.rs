//! The disk as the grader sees it: a zip file is a folder, as in `export.zip/ada/hw.scm`.
//!
//! Nothing is unpacked onto the disk, so no name in a zip file can lead anywhere else.

use std::collections::{BTreeMap, HashMap, HashSet, VecDeque};
use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Seek};
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use kamin_tools::grade::roster::is_litter;
use kamin_tools::host::Files;
use zip::ZipArchive;

use super::window::Window;
use crate::disk::Disk;

/// The most that is unpacked from one file in a zip file, and from all those in a student's zip file.
const MAX_UNPACKED_MIB: u64 = 64;
/// The same for the zip files inside another. They may hold a video, which is never unpacked.
const MAX_INNER_ZIP_MIB: u64 = 1024;
const MAX_STUDENTS_FILES: usize = 10_000;
/// How deep zip files may be nested within a student's work.
const MAX_NESTING: usize = 3;
/// How many zip files are kept open. One that is inside another is kept in memory.
const KEPT_OPEN: usize = 4;

trait Source: Read + Seek + Send {}
impl<T: Read + Seek + Send> Source for T {}

type Zip = ZipArchive<Box<dyn Source>>;

/// Where a file is: in which zip file, and at which position in it.
#[derive(Clone)]
struct Member {
    zip: Arc<PathBuf>,
    position: usize,
    size: u64,
    /// Whether there is room to unpack it. If not it is still listed, so that it is not lost without a word.
    fits: bool,
}

#[derive(Default)]
struct Index {
    /// By real path, each file and folder in the zip files that have been opened. A folder is `None`.
    members: BTreeMap<PathBuf, Option<Member>>,
    /// The real path of each zip file that has been opened as a folder, and where it is if not on the disk.
    zips: HashMap<PathBuf, Option<Member>>,
    /// The zip files that have had their one chance to be opened.
    tried: HashSet<PathBuf>,
    /// The zip files that were read last, the latest first.
    open: VecDeque<(PathBuf, Zip)>,
}

/// What is left of the limits on one of a student's zip files, which those inside it share.
pub(super) struct Room {
    bytes: u64,
    zip_bytes: u64,
    files: usize,
    /// Each zip file in an export is a student's, and has a room of its own.
    is_export: bool,
}

impl Room {
    pub(super) fn for_student() -> Self {
        Self {
            bytes: MAX_UNPACKED_MIB << 20,
            zip_bytes: MAX_INNER_ZIP_MIB << 20,
            files: MAX_STUDENTS_FILES,
            is_export: false,
        }
    }

    /// The export has no limit of its own, so that no student's work can shut out another's.
    pub(super) fn for_export() -> Self {
        Self { bytes: u64::MAX, zip_bytes: u64::MAX, files: usize::MAX, is_export: true }
    }

    /// Makes room for a file, if there is enough left.
    fn take(&mut self, name: &Path, size: u64) -> bool {
        let (left, most) = match is_named_zip(name) {
            true => (&mut self.zip_bytes, MAX_INNER_ZIP_MIB),
            false => (&mut self.bytes, MAX_UNPACKED_MIB),
        };
        let fits = size <= (*left).min(most << 20);
        *left -= if fits { size } else { 0 };
        fits
    }
}

/// Clones share the zip files that have been opened.
#[derive(Clone, Default)]
pub(super) struct Archives(Arc<Mutex<Index>>);

pub(super) fn is_named_zip(path: &Path) -> bool {
    path.extension().is_some_and(|end| end.eq_ignore_ascii_case("zip"))
}

impl Archives {
    fn index(&self) -> MutexGuard<'_, Index> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Makes the zip file at `path` a folder, and if it is a student's, those in it too. Gives a
    /// reason for each part that is left out. After an error, it stays a file.
    pub(super) fn unzip(&self, path: &Path, mut room: Room) -> io::Result<Vec<String>> {
        let real = self.real_path(path).ok_or(io::ErrorKind::NotFound)?;
        let (mut index, mut left_out) = (self.index(), Vec::new());
        let mut unopened = VecDeque::from([(real.clone(), MAX_NESTING)]);
        while let Some((zip, nesting)) = unopened.pop_front() {
            index.tried.insert(zip.clone());
            let added = match nesting {
                0 => Err(io::Error::other(format!(
                    "zip files are nested more than {MAX_NESTING} deep"
                ))),
                _ => index.add(&zip, &mut room, &mut left_out),
            };
            match added {
                Ok(_) if room.is_export => {}
                Ok(inner) => unopened.extend(inner.into_iter().map(|zip| (zip, nesting - 1))),
                Err(error) if zip == real => return Err(error),
                Err(error) => left_out.push(format!(
                    "{}: {error}",
                    zip.strip_prefix(&real).unwrap_or(&zip).display()
                )),
            }
        }
        Ok(left_out)
    }

    pub(super) fn is_unopened_zip(&self, path: &Path) -> bool {
        let is_untried = |real: PathBuf| !self.index().tried.contains(&real);
        is_named_zip(path) && self.is_file(path) && self.real_path(path).is_some_and(is_untried)
    }

    /// Whether `path` is a folder, on the disk or in a zip file. A link to one is not.
    pub(super) fn is_folder(&self, path: &Path) -> bool {
        (path.is_dir() || self.is_unzipped(path)) && !path.is_symlink()
    }

    pub(super) fn is_unzipped(&self, path: &Path) -> bool {
        matches!(self.member_at(path), Some(None))
    }

    /// What the index has for `path`, if that is in a zip file which has been opened.
    fn member_at(&self, path: &Path) -> Option<Option<Member>> {
        // Finding a real path is slow, and most classes have no zip file.
        if self.index().members.is_empty() {
            return None;
        }
        let real = self.real_path(path)?;
        self.index().members.get(&real).cloned()
    }

    /// The paths of what is in a folder.
    pub(super) fn list(&self, folder: &Path) -> io::Result<Vec<PathBuf>> {
        let Some(real) = self.real_path(folder).filter(|_| self.is_unzipped(folder)) else {
            return Ok(folder.read_dir()?.flatten().map(|entry| entry.path()).collect());
        };
        let index = self.index();
        let below = index
            .members
            .range(real.clone()..)
            .map_while(|(path, _)| path.strip_prefix(&real).ok());
        Ok(below
            .filter(|name| name.components().count() == 1)
            .map(|name| folder.join(name))
            .collect())
    }
}

impl Index {
    /// Lists the zip file whose real path is `real`, and gives the zip files in it.
    fn add(
        &mut self,
        real: &Path,
        room: &mut Room,
        left_out: &mut Vec<String>,
    ) -> io::Result<Vec<PathBuf>> {
        if self.zips.contains_key(real) {
            return Ok(Vec::new());
        }
        let place = self.members.get(real).cloned().flatten();
        let zip = self.open_zip(real, place.clone())?;
        let (owner, mut members) = (Arc::new(real.to_owned()), Vec::new());
        room.files = room.files.checked_sub(zip.len()).ok_or_else(|| {
            io::Error::other(format!("it holds more than {MAX_STUDENTS_FILES} files"))
        })?;
        for position in 0..zip.len() {
            let file = zip.by_index_data(position)?;
            let written = decoded(&file.name()?, file.name_raw());
            match path_within(&written) {
                Some(name) if written.ends_with(['/', '\\']) => members.push((name, None)),
                Some(name) if !file.is_symlink() && name.file_name().is_some() => {
                    let member =
                        Member { zip: owner.clone(), position, size: file.size(), fits: false };
                    members.push((name, Some(member)));
                }
                _ => left_out.push(format!(
                    "{}: it may lead out of the zip file",
                    kamin_core::abbreviate(written)
                )),
            }
        }
        // Programs are small, so the smallest files get their room first.
        members.sort_by_key(|(_, member)| member.as_ref().map(|member| member.size));
        let mut inner = Vec::new();
        for (name, mut member) in members {
            if let Some(member) = &mut member {
                member.fits = room.take(&name, member.size);
            }
            inner.extend(
                (member.is_some()
                    && is_named_zip(&name)
                    && !name.iter().any(|part| is_litter(&part.to_string_lossy())))
                .then(|| real.join(&name)),
            );
            for folder in name.ancestors().skip(1) {
                self.members.entry(real.join(folder)).or_insert(None);
            }
            if let Some(Some(_)) = self.members.insert(real.join(&name), member) {
                left_out.push(format!("{} twice: only the larger is read", name.display()));
            }
        }
        self.members.insert(real.to_owned(), None);
        self.zips.insert(real.to_owned(), place);
        self.keep_open(real, zip);
        Ok(inner)
    }

    fn open_zip(&mut self, real: &Path, place: Option<Member>) -> io::Result<Zip> {
        let kept = self.open.iter().position(|(path, _)| path == real);
        if let Some((_, zip)) = kept.and_then(|position| self.open.remove(position)) {
            return Ok(zip);
        }
        let source: Box<dyn Source> = match place {
            Some(Member { fits: false, .. }) => return Err(too_large(MAX_INNER_ZIP_MIB)),
            Some(Member { zip, position, size, .. }) if size > MAX_UNPACKED_MIB << 20 => {
                let place = self.zips.get(&*zip).cloned().flatten();
                Box::new(Window::new(self.open_zip(&zip, place)?, position, size))
            }
            Some(member) => Box::new(Cursor::new(self.read(&member)?)),
            None => Box::new(BufReader::new(File::open(real)?)),
        };
        Ok(ZipArchive::new(source)?)
    }

    fn keep_open(&mut self, real: &Path, zip: Zip) {
        self.open.truncate(KEPT_OPEN - 1);
        self.open.push_front((real.to_owned(), zip));
    }

    fn read(&mut self, member: &Member) -> io::Result<Vec<u8>> {
        let place = self.zips.get(&*member.zip).cloned().flatten();
        let mut zip = self.open_zip(&member.zip, place)?;
        let mut bytes = Vec::new();
        let result = zip.by_index(member.position).map_err(io::Error::from).and_then(|file| {
            match file.size() {
                // The size is only what the zip file claims, so no more than that is read.
                size if member.fits && size <= MAX_UNPACKED_MIB << 20 => {
                    file.take(size + 1).read_to_end(&mut bytes).and_then(|length| {
                        (length as u64 == size)
                            .then_some(())
                            .ok_or_else(|| io::Error::other("the zip file is damaged"))
                    })
                }
                _ => Err(too_large(MAX_UNPACKED_MIB)),
            }
        });
        self.keep_open(&member.zip, zip);
        result.map(|()| bytes)
    }
}

fn too_large(mib: u64) -> io::Error {
    io::Error::other(format!("the zip file unpacks to more than {mib} MiB with it"))
}

/// A name that is not UTF-8 does not say what it is. The zip crate gives a `name` with one character for each of its
/// `bytes`, which keeps names apart. But in Japanese or Chinese, the second byte of a letter may look like `~`, which
/// would make it a backup's name, or like `\`. That is no separator in a name that has `/`, and as one before `.scm`
/// it would leave a hidden file. Such bytes get their wide forms.
fn decoded(name: &str, bytes: &[u8]) -> String {
    if str::from_utf8(bytes).is_ok() {
        return name.to_owned();
    }
    let has_slashes = bytes.contains(&b'/');
    let character = |(at, mark): (usize, char)| match mark {
        _ if at == 0 || bytes.get(at - 1).is_none_or(u8::is_ascii) => mark,
        '\\' if has_slashes || bytes.get(at + 1) == Some(&b'.') => '＼',
        '~' => '～',
        _ => mark,
    };
    name.chars().enumerate().map(character).collect()
}

/// A name in a zip file as a path below it. Old tools on Windows write `\` for `/`.
fn path_within(name: &str) -> Option<PathBuf> {
    const MAX_PARTS: usize = 64;
    // On Windows, a part such as `a:b` would name a drive.
    let name = if cfg!(windows) { name.replace(':', "_") } else { name.to_owned() };
    let path = PathBuf::from(name.replace('\\', "/"));
    let parts = path.components().filter(|part| *part != Component::CurDir);
    let parts: Vec<Component<'_>> = parts.collect();
    let is_below =
        parts.len() <= MAX_PARTS && parts.iter().all(|part| matches!(part, Component::Normal(_)));
    is_below.then(|| parts.into_iter().collect())
}

impl Files for Archives {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>> {
        match self.member_at(path).flatten() {
            Some(member) => Ok(Box::new(Cursor::new(self.index().read(&member)?))),
            None => Disk.open(path),
        }
    }

    fn real_path(&self, path: &Path) -> Option<PathBuf> {
        // The disk is not asked about what is inside a zip file. Windows would take `class.zip/aux` for a device.
        let mut outers = path.ancestors().skip(1);
        let Some(outer) = outers.find(|outer| is_named_zip(outer) && outer.is_file()) else {
            return Disk.real_path(path);
        };
        let mut real = Disk.real_path(outer)?;
        for part in path.strip_prefix(outer).ok()?.components() {
            match part {
                Component::ParentDir => drop(real.pop()),
                part => real.push(part),
            }
        }
        self.index().members.contains_key(&real).then_some(real)
    }

    fn is_file(&self, path: &Path) -> bool {
        self.member_at(path).map_or_else(|| Disk.is_file(path), |member| member.is_some())
    }
}

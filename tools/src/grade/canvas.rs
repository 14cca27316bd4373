//! Canvas's export: one flat folder, in which a file is called name_id_fileid_original.
//!
//! `LATE` may stand before the id. In an anonymous assignment, `anon` stands for the name.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::gradebook::Gradebook;
use super::originals::Originals;
use super::roster::{Skipped, Student, file_name};
use super::warnings::Concern;
use crate::host::Host;

/// Canvas's number for an uploaded file. Later uploads have larger ones.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct UploadId(u64);

/// Where an upload stands among those that may be versions of one file.
#[derive(Clone)]
pub(super) struct Version {
    /// The name that has no number from Canvas.
    first: String,
    id: UploadId,
}

impl Version {
    pub(super) fn is_later_than(&self, other: &Self) -> bool {
        self.id > other.id && self.first == other.first
    }
}

/// What the name of a file in the export says.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Upload {
    /// The name and the id of the student.
    owner: (String, String),
    id: UploadId,
    original: String,
    is_late: bool,
    /// Whether one of the numbers could belong either to the owner's name or to the file's.
    is_ambiguous: bool,
}

/// An uploaded file, or one that was in an uploaded zip file.
struct Member<'a> {
    path: &'a Path,
    /// Its path within the zip file.
    within: &'a Path,
}

/// The students in a folder that Canvas has exported, and the files that are no one's.
pub fn in_canvas_export(
    host: &Host,
    folder: &Path,
    files: &[PathBuf],
) -> (Vec<Student>, Vec<Skipped>) {
    in_canvas_export_for(host, folder, files, None)
}

/// The same, where the ids in the `gradebook` may settle a name that can be read in two ways.
pub fn in_canvas_export_for(
    host: &Host,
    folder: &Path,
    files: &[PathBuf],
    gradebook: Option<&Gradebook>,
) -> (Vec<Student>, Vec<Skipped>) {
    let (mut class, mut skipped) = (BTreeMap::<_, BTreeMap<_, Vec<_>>>::new(), Vec::new());
    for path in files {
        let mut inside: Vec<&Path> =
            path.ancestors().take_while(|&outer| outer != folder).collect();
        inside.retain(|&outer| {
            outer == path || outer.extension().is_some_and(|end| end.eq_ignore_ascii_case("zip"))
        });
        let uploaded = inside.into_iter().rev().find_map(|outer| {
            Some((parse(&file_name(outer), gradebook)?, path.strip_prefix(outer).ok()?))
        });
        match uploaded {
            Some((upload, within)) => {
                let uploads = class.entry(upload.owner.clone()).or_default();
                uploads.entry(upload).or_default().push(Member { path, within });
            }
            None => {
                let reason = "it is not named as in a Canvas export".to_owned();
                skipped.push(Skipped { path: path.clone(), reason });
            }
        }
    }
    let row = |((name, id), uploads)| {
        add_uploads(Student { name, id: Some(id), ..Student::confined_to(host, folder) }, &uploads)
    };
    (class.into_iter().map(row).collect(), skipped)
}

fn add_uploads(mut student: Student, uploads: &BTreeMap<Upload, Vec<Member<'_>>>) -> Student {
    // hw-1.scm can be a version of hw.scm only if that is there too.
    let is_uploaded = |name: &String| uploads.keys().any(|upload| upload.original == *name);
    let first_version = |upload: &Upload| {
        let earlier = |name: &String| {
            Some(without_version(name)).filter(|base| base != name && is_uploaded(base))
        };
        std::iter::successors(Some(upload.original.clone()), earlier).last()
    };
    let latest: HashMap<_, _> =
        uploads.keys().map(|upload| (&upload.original, upload.id)).collect();
    let (mut originals, mut nicknames) = (HashMap::new(), HashMap::new());
    for (upload, members) in uploads {
        if latest[&upload.original] != upload.id {
            let text = format!("left out {}: a later upload has the same name", upload.original);
            student.notes.push(Concern::Versions.note(text));
            continue;
        }
        for Member { path, within } in members {
            let name: PathBuf =
                Path::new(&upload.original).components().chain(within.components()).collect();
            // Programs load files by the names that their authors know, which have no number from Canvas.
            for nickname in [file_name(&name), without_version(&file_name(&name))] {
                nicknames.insert(PathBuf::from(nickname), path.to_path_buf());
            }
            let version =
                Version { first: first_version(upload).unwrap_or_default(), id: upload.id };
            student.versions.insert(name.clone(), version);
            student.files.push(name.clone());
            student.path = path.to_path_buf();
            originals.insert(name, path.to_path_buf());
        }
    }
    if uploads.keys().any(|upload| upload.is_late) {
        student.notes.push(Concern::Late.note("the upload was late"));
    }
    if let Some(Upload { owner: (name, id), original, .. }) =
        uploads.keys().find(|upload| upload.is_ambiguous)
    {
        let reading = format!("{original}, from {name} with id {id}");
        student.notes.push(
            Concern::Uncertain
                .note(format!("a file's name can be read in two ways: it is taken for {reading}")),
        );
    }
    nicknames.extend(originals);
    Student { originals: Some(Arc::new(Originals(nicknames))), ..student }
}

/// Canvas calls a second hw.sch hw-1.sch, and a second hw.sch.txt hw.sch-1.txt.
pub(super) fn without_version(name: &str) -> String {
    let (stem, extension) = name.split_at(name.rfind('.').unwrap_or(name.len()));
    match stem.rsplit_once('-') {
        Some((start, number)) if number.parse::<u32>().is_ok() => format!("{start}{extension}"),
        _ => name.to_owned(),
    }
}

fn parse(file: &str, gradebook: Option<&Gradebook>) -> Option<Upload> {
    let parts: Vec<&str> = file.split('_').collect();
    let number = |at: usize| parts.get(at)?.parse::<u64>().ok();
    // Text that was typed in has no id of its own.
    let is_typed = |at: usize| matches!(parts.get(at..), Some(["text.html" | "link.html"]));
    let is_id =
        |&at: &usize| is_typed(at + 1) || (number(at + 1).is_some() && at + 2 < parts.len());
    let mut ids = (1..parts.len()).filter(|&at| number(at).is_some()).filter(is_id);
    let enrolled: Vec<usize> =
        ids.clone().filter(|&at| gradebook.is_some_and(|book| book.has_id(parts[at]))).collect();
    let (at, is_ambiguous) = match (parts.strip_prefix(&["LATE"]).unwrap_or(&parts), ids.next()) {
        (rest @ ["anon", id, ..], _) if *id != "LATE" => {
            (Some(parts.len() - rest.len() + 1).filter(is_id)?, false)
        }
        (_, first) => match (first?, ids.next()) {
            (first, _) if parts[first - 1] == "LATE" => (first, false),
            (first, _)
                if let [only] = enrolled[..]
                    && only <= first + 1 =>
            {
                (only, false)
            }
            (first, Some(second)) if second == first + 1 => {
                let numbers = [first, second, second + 1].map(number);
                (if ends_group_name(numbers) { second } else { first }, !is_typed(second + 1))
            }
            (first, _) => (first, false),
        },
    };
    let (name, id) = (&parts[..at], parts[at].to_owned());
    let is_late = name.first() == Some(&"LATE") || name.last() == Some(&"LATE");
    let name = match name {
        ["anon"] | ["LATE", "anon"] => format!("anon_{id}"),
        _ => name.strip_suffix(&["LATE"]).unwrap_or(name).join("_"),
    };
    let (upload, original) = match number(at + 1) {
        Some(upload) => (upload, parts[at + 2..].join("_")),
        None => (0, parts[at + 1].to_owned()),
    };
    Some(Upload { owner: (name, id), id: UploadId(upload), original, is_late, is_ambiguous })
}

/// Of three numbers in a row, two are ids. The other ends a group's name, as in team_3, or starts the
/// file's, as in 2_17.scm. If no gradebook says which, the row gets a note. An id is seldom under
/// 100, and a file's is mostly larger than its owner's.
fn ends_group_name(numbers: [Option<u64>; 3]) -> bool {
    match numbers {
        [Some(first), Some(second), Some(third)] => {
            (first < 100 && third >= 100) || (first > second && third > second)
        }
        _ => true,
    }
}

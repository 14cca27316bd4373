//! The exercises: those that are built in, and an instructor's own.

mod catalogue;
mod exercise;
mod prediction;

pub use self::catalogue::exercises;
pub use self::exercise::Exercise;
use crate::diagnostic::nearest;
use crate::text::printable;

/// `name` without the number that puts it in order, as in `01-cube`.
pub fn unnumbered(name: &str) -> &str {
    let rest = name.trim_start_matches(|mark: char| mark.is_ascii_digit());
    rest.strip_prefix(['-', '_']).unwrap_or(name)
}

/// An exercise goes by its name, its file's name, or its number in the list.
pub fn find<'a>(exercises: &'a [Exercise], name: &str) -> Result<&'a Exercise, String> {
    let by_number = || exercises.get(name.parse::<usize>().ok()?.checked_sub(1)?);
    exercises
        .iter()
        .find(|exercise| {
            [&exercise.name, &exercise.file, unnumbered(&exercise.name)].contains(&name)
        })
        .or_else(by_number)
        .ok_or_else(|| {
            let near = nearest(name, exercises.iter().map(|exercise| exercise.name.as_str()));
            let advice = near.map_or("`kamin course list` shows them all".to_owned(), |near| {
                format!("did you mean `{near}`?")
            });
            format!("there is no exercise `{}`: {advice}", printable(&kamin_core::abbreviate(name)))
        })
}

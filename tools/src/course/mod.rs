//! The exercises, which are built in.

mod catalogue;
mod exercise;

pub use self::catalogue::exercises;
pub use self::exercise::Exercise;
use crate::diagnostic::nearest;
use crate::text::printable;

/// An exercise goes by its name, its file's name, or its number in the list.
pub fn find<'a>(exercises: &'a [Exercise], name: &str) -> Result<&'a Exercise, String> {
    let by_number = || exercises.get(name.parse::<usize>().ok()?.checked_sub(1)?);
    exercises
        .iter()
        .find(|exercise| exercise.name == name || exercise.file == name)
        .or_else(by_number)
        .ok_or_else(|| {
            let near = nearest(name, exercises.iter().map(|exercise| exercise.name));
            let advice = near.map_or("`kamin course list` shows them all".to_owned(), |near| {
                format!("did you mean `{near}`?")
            });
            format!("there is no exercise `{}`: {advice}", printable(&kamin_core::abbreviate(name)))
        })
}

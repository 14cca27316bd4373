//! An exercise's task as prose. It is the comment that the starter begins with.

use crate::edge::for_page;

for_page!(
    #[serde(untagged)]
    pub(super) enum Paragraph {
        Prose { text: String },
        Code { code: String },
        Trial(Trial),
    }

    pub(super) struct Trial {
        expression: String,
        view: &'static str,
        with: Option<Vec<String>>,
    }
);

/// The paragraphs of the task, and the rest of the starter.
pub(super) fn split(starter: &str) -> (Vec<Paragraph>, &str) {
    let comment: Vec<&str> =
        starter.split_inclusive('\n').take_while(|line| line.starts_with(';')).collect();
    let code = starter[comment.concat().len()..].trim_start_matches(['\r', '\n']);
    let (mut paragraphs, mut prose) = (Vec::new(), String::new());
    for line in comment {
        let line = line.trim_start_matches(';').trim_end();
        let (words, block) =
            match line.split_once("kamin ").and_then(|(words, rest)| Some((words, trial(rest)?))) {
                Some((words, trial)) => (words, Some(Paragraph::Trial(trial))),
                None if line.starts_with("   ") => {
                    ("", Some(Paragraph::Code { code: line.trim().into() }))
                }
                None => (line, None),
            };
        prose = format!("{prose} {}", words.trim()).trim().to_owned();
        if (block.is_some() || line.is_empty()) && !prose.is_empty() {
            paragraphs.push(Paragraph::Prose { text: std::mem::take(&mut prose) });
        }
        paragraphs.extend(block);
    }
    paragraphs.extend((!prose.is_empty()).then_some(Paragraph::Prose { text: prose }));
    (paragraphs, code)
}

/// What a page can do in place of a `kamin` command that has `-e "EXPRESSION"` in it: show that
/// expression in a view, and in the columns that the command names, if it names any.
fn trial(command: &str) -> Option<Trial> {
    let (start, rest) = command.split_once(" -e ")?;
    let quote = rest.chars().next().filter(|mark| ['"', '\''].contains(mark))?;
    let (expression, end) = rest[1..].split_once(quote)?;
    let words: Vec<&str> = start.split_whitespace().chain(end.split_whitespace()).collect();
    let has = |choices: &[&str]| words.iter().any(|word| choices.contains(word));
    let view = if has(&["profile"]) {
        "memory"
    } else if has(&["step", "reduce", "--trace", "--diagram", "--stats"]) {
        "steps"
    } else {
        "results"
    };
    let named = words.windows(2).find(|two| two[0] == "--with").map(|two| two[1]);
    let columns = named.or((has(&["compare"]) && !has(&["--all"])).then_some("scheme,sasl"));
    let with = columns.map(|columns| columns.split(',').map(str::to_owned).collect());
    Some(Trial { expression: expression.to_owned(), view, with })
}

//! An exercise's task as prose. It is the comment that the starter begins with.

use serde_json::{Value, json};

/// The paragraphs of the task, and the rest of the starter.
pub(super) fn split(starter: &str) -> (Vec<Value>, &str) {
    let comment: Vec<&str> =
        starter.split_inclusive('\n').take_while(|line| line.starts_with(';')).collect();
    let code = starter[comment.concat().len()..].trim_start_matches(['\r', '\n']);
    let (mut paragraphs, mut prose) = (Vec::new(), String::new());
    for line in comment {
        let line = line.trim_start_matches(';').trim_end();
        let (words, block) =
            match line.split_once("kamin ").and_then(|(words, rest)| Some((words, trial(rest)?))) {
                Some((words, trial)) => (words, Some(trial)),
                None if line.starts_with("   ") => ("", Some(json!({ "code": line.trim() }))),
                None => (line, None),
            };
        prose = format!("{prose} {}", words.trim()).trim().to_owned();
        if (block.is_some() || line.is_empty()) && !prose.is_empty() {
            paragraphs.push(json!({ "text": std::mem::take(&mut prose) }));
        }
        paragraphs.extend(block);
    }
    paragraphs.extend((!prose.is_empty()).then(|| json!({ "text": prose })));
    (paragraphs, code)
}

/// What a page can do in place of a `kamin` command that has `-e "EXPRESSION"` in it: show that
/// expression in a view, and in the columns that the command names, if it names any.
fn trial(command: &str) -> Option<Value> {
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
    let columns = columns.map(|columns| columns.split(',').collect::<Vec<_>>());
    Some(json!({ "expression": expression, "view": view, "with": columns }))
}

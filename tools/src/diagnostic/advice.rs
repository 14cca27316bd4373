//! Works out what the writer of a wrong program meant. The dialect says what to write instead.

use kamin_core::{Environment, Error, ErrorKind, Slip, Token, abbreviate};

use crate::audience::Audience;
use crate::host::Host;

/// What advice is drawn from.
#[derive(Clone, Copy)]
pub(crate) struct Adviser<'a> {
    pub(crate) host: &'a Host,
    pub(crate) env: &'a Environment,
    /// Whether a message may quote a library's code.
    pub(crate) shows_libraries: bool,
}

/// How far into a long form to look for a slip.
const MAX_WORDS: usize = 200;

fn is_among(name: &str, names: &str) -> bool {
    names.split(' ').any(|other| other == name)
}

impl Adviser<'_> {
    /// Advice that is better than the error's own. `written` is the text at its place.
    pub(super) fn advise(self, error: &Error, written: &str) -> Option<String> {
        use ErrorKind::{Arity, Mismatch, NotAFunction, Unbound};
        let has_parentheses = self.env.language().has_parentheses();
        if has_parentheses
            && matches!(
                error.kind(),
                Unbound { .. } | Arity { .. } | Mismatch { .. } | NotAFunction { .. }
            )
            && let Some(advice) = self.on_brackets(written)
        {
            return Some(advice);
        }
        let advice = match error.kind() {
            // A dialect that has found why a limit was reached knows better.
            _ if error.is_cutoff() && error.help().is_some() => return None,
            Unbound { name, is_operator, locals } => {
                return self.unknown_name(name, *is_operator, locals);
            }
            // The advice on these is about where parentheses go.
            Arity { .. } | Mismatch { .. } | NotAFunction { .. } if !has_parentheses => {
                return None;
            }
            Arity { .. } if has_call_outside_parentheses(written) => {
                "a call starts with its parenthesis: write (f x), not f(x)"
            }
            Arity { function, found, .. } if self.env.builtin_named(function).is_some() => {
                let fits = |names, least, most| {
                    is_among(function, names) && (least..=most).contains(found)
                };
                return self.on(
                    function,
                    |slip| matches!(slip, Slip::Operands(names, a, b) if fits(names, a, b)),
                );
            }
            Mismatch { function, .. } if written.starts_with('(') => {
                return self.on(
                    function,
                    |slip| matches!(slip, Slip::ListForName(name) if name == function),
                );
            }
            NotAFunction { .. } => &self.not_a_function(written),
            ErrorKind::DepthLimit(_) => {
                "look for a recursion that never reaches its base case, or whose call should be a tail call"
            }
            ErrorKind::MemoryLimit(_) if self.host.audience == Audience::Page => {
                "the Memory view shows which variable holds the memory"
            }
            ErrorKind::MemoryLimit(_) => "`kamin profile` shows which variable holds the memory",
            ErrorKind::StepLimit(_) => {
                "look for a loop or a recursion that never ends, or that repeats its work"
            }
            _ => return None,
        };
        Some(advice.to_owned())
    }

    fn on_brackets(self, written: &str) -> Option<String> {
        let words = self
            .env
            .language()
            .tokens(written)
            .filter(|(token, _)| *token == Token::Word)
            .take(MAX_WORDS);
        let is_bracketed = |word: &&str| word.starts_with('[') || word.ends_with(']');
        words
            .map(|(_, bytes)| &written[bytes])
            .filter(is_bracketed)
            .find(|word| !self.env.is_bound(word))?;
        Some(self.on("", |slip| slip == Slip::Brackets)? + &self.elsewhere("[+ 1 2]"))
    }

    /// What the dialect says of the first slip that `fits`, made with `name`.
    pub(super) fn on(self, name: &str, fits: impl Fn(Slip) -> bool) -> Option<String> {
        let advice = self.env.advice().find(|advice| fits(advice.slip))?;
        Some(advice.text.replace("{name}", &abbreviate(name)))
    }

    fn not_a_function(self, call: &str) -> String {
        let starts_with_call =
            call.strip_prefix('(').is_some_and(|inner| inner.trim_start().starts_with('('));
        if !starts_with_call
            && call.split_whitespace().nth(1).is_some_and(|word| is_among(word, "+ - * / = < >"))
        {
            return "the operator comes first: (+ 1 2)".to_owned();
        }
        self.on("", |slip| slip == Slip::CalledCall && starts_with_call)
            .or_else(|| self.on("", |slip| slip == Slip::CalledData))
            .unwrap_or(
                "parentheses always mean a call, so leave out any that only group".to_owned(),
            )
    }

    fn unknown_name(self, name: &str, is_operator: bool, locals: &[String]) -> Option<String> {
        let syntax = |slip| match slip {
            Slip::AnyName => true,
            Slip::Prefix(prefixes) => prefixes.split(' ').any(|prefix| name.starts_with(prefix)),
            Slip::Numeral => is_numeral(name),
            _ => false,
        };
        let habit = |slip| match slip {
            Slip::Name(names) => is_among(name, names),
            Slip::Variable(names) => !is_operator && is_among(name, names),
            _ => false,
        };
        let known = locals.iter().map(String::as_str).chain(self.env.names());
        let sample = match name.as_bytes() {
            [b'"', ..] => "\"text\"",
            [b'#', b'\\', ..] => "#\\a",
            _ if is_numeral(name) => "1.5",
            _ => name,
        };
        let elsewhere = self.elsewhere(sample);
        self.on(name, syntax)
            .map(|advice| advice + &elsewhere)
            .or_else(|| mistyped(name, locals).map(str::to_owned))
            .or_else(|| self.unqualified(name))
            .or_else(|| Some(self.in_library(name)? + &elsewhere))
            .or_else(|| Some(self.on(name, habit)? + &elsewhere))
            .or_else(|| misplaced_command(name).map(str::to_owned))
            .or_else(|| {
                let guess = nearest(name, known)
                    .map(|near| format!("did you mean `{}`?", abbreviate(near)));
                match (guess, elsewhere.strip_prefix("; ").filter(|_| name.len() > 1)) {
                    (Some(guess), Some(elsewhere)) => {
                        Some(format!("{guess} Otherwise, {elsewhere}"))
                    }
                    (guess, elsewhere) => guess.or(elsewhere.map(str::to_owned)),
                }
            })
            .or_else(|| self.on(name, |slip| slip == Slip::AnyVariable && !is_operator))
    }

    fn in_library(self, name: &str) -> Option<String> {
        let (_, library) = self.env.libraries().find(|(_, library)| library.offers(name))?;
        let advice = format!(
            "the {0} has `{name}`: write (use {0}) first, or define it yourself",
            library.name
        );
        (!self.env.is_bound(name)).then_some(advice)
    }

    fn unqualified(self, name: &str) -> Option<String> {
        self.env.advice().find_map(|advice| {
            let Slip::Unqualified(mark) = advice.slip else { return None };
            let owner =
                self.env.names().find_map(|known| known.strip_suffix(name)?.strip_suffix(mark))?;
            let text = advice.text.replace("{owner}", &abbreviate(owner));
            Some(text.replace("{name}", &abbreviate(name)))
        })
    }

    /// A clause that names the first two dialects which have `name`, or else nothing.
    fn elsewhere(self, name: &str) -> String {
        let mut dialects: Vec<_> =
            self.host.dialects_with(name).filter(|_| !self.env.is_bound(name)).collect();
        // The languages that are most like the usual ones come first.
        dialects.sort_by_key(|dialect| !dialect.has_strategies);
        match dialects[..] {
            [] => String::new(),
            [first, second, ..] if second.has_strategies => {
                format!("; the dialects {} and {} have `{name}`", first.name, second.name)
            }
            [first, ..] => format!("; the dialect {} has `{name}`", first.name),
        }
    }
}

fn has_call_outside_parentheses(written: &str) -> bool {
    written.match_indices('(').skip(1).any(|(offset, _)| {
        // The operator itself may touch its first operand, as in `(if(< a b) …)`.
        let before = &written[..offset];
        before.ends_with(char::is_alphanumeric)
            && before
                .trim_end_matches(|c: char| !c.is_whitespace() && c != '(')
                .ends_with(char::is_whitespace)
    })
}

fn is_numeral(name: &str) -> bool {
    let digits = name.trim_start_matches(['-', '+', '.']);
    digits.starts_with(|first: char| first.is_ascii_digit())
        && digits.chars().all(|c| c.is_ascii_digit() || ".,/eE".contains(c))
        && name.contains(['.', ',', '/', 'e', 'E'])
}

/// Advice on a word that is a name only by a slip that no dialect allows.
fn mistyped(name: &str, locals: &[String]) -> Option<&'static str> {
    let is_operand =
        |part: &str| part.parse::<i64>().is_ok() || locals.iter().any(|local| local == part);
    let parts: Vec<&str> = name.splitn(3, ['+', '-', '*', '/', '<', '>', '=']).collect();
    Some(match name.chars().next()? {
        '/' if name.starts_with("//") || name.starts_with("/*") => "a comment starts with `;`",
        ':' if name.len() > 1 && name != ":=" => {
            "commands such as :help work in the REPL, at the start of a line"
        }
        '–' | '—' => "this is a dash: write a minus sign, -",
        _ if name.ends_with(',') => "operands are separated by spaces, not commas",
        _ if locals.iter().any(|local| local.strip_suffix(',') == Some(name)) => {
            "parameters are separated by spaces: a comma becomes part of the name"
        }
        _ if let [left, right] = parts[..]
            && (left.is_empty() || is_operand(left))
            && is_operand(right) =>
        {
            "the operator comes first, with a space after it: (* n 2)"
        }
        _ => return None,
    })
}

/// Advice on the words that a session knows, whatever its dialect.
fn misplaced_command(name: &str) -> Option<&'static str> {
    Some(match name {
        "quit" | "exit" | "bye" => "to leave, write quit without parentheses, or press Ctrl-D",
        "load" | "use" | "check-expect" | "check-assert" | "check-error" => {
            "it is a command, which works only at the top level"
        }
        "help" | "?" => "in the REPL, write :help",
        _ => return None,
    })
}

/// The candidate that `name` is most likely a slip for.
pub fn nearest<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let length = name.chars().count();
    let allowed =
        if length > 100 { return None } else { (length + 1) / 4 + usize::from(length == 2) };
    let lower = name.to_lowercase();
    let distance = |candidate: &'a str| {
        let is_close_in_length = candidate.len().abs_diff(name.len()) <= 4 * allowed;
        let distance =
            is_close_in_length.then(|| strsim::osa_distance(&lower, &candidate.to_lowercase()))?;
        (distance <= allowed && candidate != name).then_some((distance, candidate))
    };
    candidates
        .filter_map(distance)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

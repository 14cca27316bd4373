//! Guesses what the writer of a wrong program meant.

use kamin_core::{Environment, Error, ErrorKind, abbreviate};

use crate::input::Sources;

/// A name from another Lisp or another of our dialects.
struct Habit {
    names: &'static [&'static str],
    /// The advice holds where this name is bound. The first habit that holds is used.
    needs: &'static str,
    advice: &'static str,
}

const fn habit(names: &'static [&'static str], needs: &'static str, advice: &'static str) -> Habit {
    Habit { names, needs, advice }
}

const ANYWHERE: &str = "";

const HABITS: &[Habit] = &[
    habit(
        &["#t", "#true", "t", "true", "True"],
        "T",
        "true is written `T`, and false `nil` or '()",
    ),
    habit(
        &["#f", "#false", "false", "False", "null", "NIL", "empty"],
        "nil",
        "false and the empty list are written `nil` or '()",
    ),
    habit(
        &["#t", "#true", "true", "T", "#f", "#false", "false", "nil"],
        "if",
        "write 1 for true, and 0 for false",
    ),
    habit(
        &["set!", "setq", "setf", "val", "defvar", "defparameter", ":="],
        "set",
        "write (set name expr)",
    ),
    habit(
        &["defun", "defn", "def", "define", "fun", "function"],
        "define",
        "write (define name (param...) body)",
    ),
    habit(
        &["defun", "defn", "def", "define"],
        "lambda",
        "write (set name (lambda (param...) body))",
    ),
    habit(&["λ", "fn", "\\"], "lambda", "write (lambda (param...) body)"),
    habit(
        &["lambda", "λ", "fn"],
        "define",
        "this language has no `lambda`: write (define name (param...) body), or use kamin-scheme",
    ),
    habit(
        &["let", "let*", "letrec"],
        "set",
        "this language has no `let`: add a parameter, or write (set name expr)",
    ),
    habit(&["progn", "do"], "begin", "write (begin expr...)"),
    habit(&["for", "loop", "dotimes"], "while", "write (while test body)"),
    habit(&["cond", "when", "unless", "case"], "if", "write (if test then else)"),
    habit(
        &["else"],
        "if",
        "(if test then else) takes no keywords; `else` only starts a clause of `cond`",
    ),
    habit(&["eq", "eq?", "eqv?", "eql", "=="], "=", "write (= a b)"),
    habit(
        &["equal", "equal?"],
        "cons",
        "(= a b) compares atoms; to compare lists, define a function that recurs on car and cdr",
    ),
    habit(
        &["display", "write", "princ", "println", "printf", "newline"],
        "print",
        "write (print x), which also ends the line",
    ),
    habit(&["first", "head"], "car", "write (car list)"),
    habit(&["rest", "tail"], "cdr", "write (cdr list)"),
    habit(&["null", "empty?", "nullp"], "null?", "write (null? list)"),
    habit(
        &["pair?", "consp", "listp"],
        "list?",
        "write (list? x), which is false for the empty list",
    ),
    habit(&["modulo", "remainder", "rem", "%"], "mod", "write (mod m n)"),
    habit(
        &["mod", "modulo", "remainder", "%"],
        "/",
        "there is no `mod` here: write (- m (* n (/ m n)))",
    ),
    habit(&["quotient", "div"], "/", "write (/ m n), which truncates"),
    habit(
        &["<=", ">=", "<>", "!=", "/="],
        "<",
        "write it with `<`, `>` or `=`, and swap the branches of the `if`",
    ),
    habit(
        &["and", "or", "not"],
        "if",
        "write it with `if`: (and a b) is (if a b 0), and (not a) is (if a 0 1)",
    ),
    habit(&["call-with-current-continuation"], "call/cc", "write (call/cc function)"),
    habit(&["cons-stream", "stream-cons", "delay"], "lcons", "(lcons head tail) makes a lazy list"),
    habit(&["list"], "cons", "write (cons a (cons b '()))"),
    habit(
        &["cons", "car", "cdr", "list", "null?", "quote"],
        "if",
        "this language has no lists: use kamin-scheme",
    ),
    habit(
        &["quit", "exit", "bye"],
        ANYWHERE,
        "to leave, write quit without parentheses, or press Ctrl-D",
    ),
    habit(
        &["load", "use", "check-expect", "check-assert", "check-error"],
        ANYWHERE,
        "it is a command, which works only at the top level",
    ),
    habit(&["help", "?"], ANYWHERE, "in the REPL, write :help"),
];

/// Advice that is better than the error's own.
pub(super) fn advise(error: &Error, sources: &Sources, env: &Environment) -> Option<String> {
    let written = sources.text(error.span()?);
    match error.kind() {
        ErrorKind::Unbound { .. } if env.is_bound("infer") => {
            Some("write (infer (p a)) to state a fact, and (infer? (p X)) to ask".to_owned())
        }
        ErrorKind::Unbound { name, is_operator, locals } => unknown_name(name, *is_operator, locals, env),
        ErrorKind::Arity { .. } if has_call_outside_parentheses(written) => {
            Some("a call starts with its parenthesis: write (f x), not f(x)".to_owned())
        }
        ErrorKind::Arity { function, found, .. } if env.builtin_named(function).is_some() => wrong_count(function, *found),
        ErrorKind::Mismatch { function, expected, .. } if function == "define" && expected.contains("name") && !env.is_bound("lambda") => {
            Some("here the name stands outside the parentheses: (define name (param...) body)".to_owned())
        }
        ErrorKind::NotAFunction { .. } => Some(not_a_function(written, env).to_owned()),
        ErrorKind::DepthLimit(_) => {
            Some("look for a recursion that never reaches its base case, or whose call should be a tail call".to_owned())
        }
        ErrorKind::StepLimit(_) => Some("look for a loop or a recursion that never ends, or that repeats its work".to_owned()),
        _ => None,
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

fn not_a_function(call: &str, env: &Environment) -> &'static str {
    let starts_with_call =
        call.strip_prefix('(').is_some_and(|inner| inner.trim_start().starts_with('('));
    if matches!(call.split_whitespace().nth(1), Some("+" | "-" | "*" | "/" | "=" | "<" | ">"))
        && !starts_with_call
    {
        "the operator comes first: (+ 1 2)"
    } else if starts_with_call && env.is_bound("begin") {
        "parentheses always mean a call; to do several things in order, write (begin expr...)"
    } else if env.is_bound("cons") || env.is_bound("indx") {
        "parentheses always mean a call; to write data, quote it: '(1 2 3)"
    } else {
        "parentheses always mean a call, so leave out any that only group"
    }
}

fn wrong_count(function: &str, found: usize) -> Option<String> {
    Some(match (function, found) {
        ("-", 1) => "to negate x, write (- 0 x)".to_owned(),
        ("+" | "-" | "*" | "/", 3..) => {
            format!("arithmetic takes exactly two operands: write ({function} ({function} a b) c)")
        }
        ("if", 2) => "`if` needs both branches: (if test then else)".to_owned(),
        ("while", 3..) => {
            "to repeat several expressions, write (while test (begin expr...))".to_owned()
        }
        _ => return None,
    })
}

fn unknown_name(
    name: &str,
    is_operator: bool,
    locals: &[String],
    env: &Environment,
) -> Option<String> {
    if let Some(advice) = foreign_syntax(name, env) {
        return Some(advice.to_owned());
    }
    if let Some(advice) = misplaced_name(name, locals, env) {
        return Some(advice);
    }
    // `null` is a value in some languages and a predicate in others.
    let fits =
        |habit: &&Habit| habit.names.contains(&name) && !(is_operator && habit.needs == "nil");
    let holds = |habit: &&Habit| habit.needs == ANYWHERE || env.is_bound(habit.needs);
    if let Some(habit) = HABITS.iter().filter(fits).find(holds) {
        return Some(habit.advice.to_owned());
    }
    match nearest(name, locals.iter().map(String::as_str).chain(env.names())) {
        Some(near) => Some(format!("did you mean `{}`?", abbreviate(near))),
        None if !is_operator && env.is_bound("symbol?") => {
            Some(format!("for the symbol itself, write '{}", abbreviate(name)))
        }
        None => None,
    }
}

/// Advice on a name that is known, but not as it is written here.
fn misplaced_name(name: &str, locals: &[String], env: &Environment) -> Option<String> {
    if locals.iter().any(|local| local.strip_suffix(',') == Some(name)) {
        return Some(
            "parameters are separated by spaces: a comma becomes part of the name".to_owned(),
        );
    }
    let is_operand =
        |part: &str| part.parse::<i64>().is_ok() || locals.iter().any(|local| local == part);
    let parts: Vec<&str> = name.split(['+', '-', '*', '/', '<', '>', '=']).collect();
    if matches!(parts.as_slice(), [left, right] if (left.is_empty() || is_operand(left)) && is_operand(right))
    {
        return Some("the operator comes first, with a space after it: (* n 2)".to_owned());
    }
    env.names().find_map(|known| match known.strip_suffix(name)? {
        owner if owner.ends_with('$') => Some(format!("did you mean `{}`?", abbreviate(known))),
        owner => {
            let class = abbreviate(owner.strip_suffix(">>")?);
            Some(format!("it is a method of `{class}`, so its first operand must be an instance of that class"))
        }
    })
}

/// Advice on a literal that the reader took for a name.
fn foreign_syntax(name: &str, env: &Environment) -> Option<&'static str> {
    let digits = name.trim_start_matches(['-', '+', '.']);
    let is_numeric = digits.starts_with(|first: char| first.is_ascii_digit());
    let has_symbols = env.is_bound("symbol?");
    Some(match name.chars().next()? {
        '"' | '“' | '”' if has_symbols => {
            "there are no strings: write a symbol, 'hello, or a list of them, '(hello world)"
        }
        '"' | '“' | '”' => "there are no strings in this language",
        '\'' | '`' => "this language has no quoted data: for lists and symbols, use kamin-scheme",
        '[' | '{' => "only round parentheses group: ( and )",
        '#' if name.starts_with("#|") || name == "#lang" => {
            "a comment starts with `;`, and no #lang line is needed"
        }
        '#' if name.starts_with("#'") => "a function's name is enough, with no #'",
        '/' if name.starts_with("//") || name.starts_with("/*") => "a comment starts with `;`",
        ':' if name.len() > 1 && name != ":=" => {
            "commands such as :help work in the REPL, at the start of a line"
        }
        _ if is_numeric
            && digits.chars().all(|c| c.is_ascii_digit() || ".,/eE".contains(c))
            && name.contains(['.', ',', '/', 'e', 'E']) =>
        {
            "numbers are integers, written with digits alone: scale by 100 to keep two decimal places"
        }
        '–' | '—' => "this is a dash: write a minus sign, -",
        _ if name.ends_with(',') => "operands are separated by spaces, not commas",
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

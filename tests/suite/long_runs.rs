//! Programs that run long and assign much, against an evaluator that has no collector and no shortcuts.
//!
//! `KAMIN_SEEDS=0..500 cargo test --release --test suite long_runs` tries more programs.

use std::ops::Range;

use kamin_core::{Dialect, Interpreter, Pass, Scope, Settings};

use crate::support::long_programs::{Features, Generator, THRICE, THRICE_BY_JUMPS};
use crate::support::oracle::{self, Oracle, Rules, Stop, Value};

const TURNS: usize = 150;
const FUEL: u64 = 2_000_000;

/// A dialect, and how it differs from the Scheme that programs are generated in.
struct Language {
    dialect: Dialect,
    features: Features,
    /// Pieces of text to replace, in order.
    spellings: &'static [(&'static str, &'static str)],
}

const EVERYTHING: Features = Features { assignment: true, streams: true, extras: true };

const SICP_SPELLINGS: &[(&str, &str)] = &[
    ("(set ", "(set! "),
    ("(mod ", "(remainder "),
    ("(while (< 0 left) ", "(do () ((not (< 0 left))) "),
    ("(while (< 0 turn) ", "(do () ((not (< 0 turn))) "),
    ("nil", "'()"),
    ("(lcons ", "(cons-stream "),
    ("(lcdr ", "(stream-cdr "),
];

fn seeds() -> Range<u64> {
    let Ok(range) = std::env::var("KAMIN_SEEDS") else { return 0..2 };
    let (start, end) = range.split_once("..").expect("KAMIN_SEEDS is a range, such as 0..500");
    start.parse().unwrap()..end.parse().unwrap()
}

/// What each form gives, up to the first error. `None` stands for a value that is not a number.
/// Gives nothing if the program takes too long.
fn right_answers(program: &str, rules: Rules) -> Option<Vec<Result<Option<i64>, ()>>> {
    let forms = oracle::read(program);
    let (mut oracle, mut answers) = (Oracle::new(rules, FUEL), Vec::new());
    for form in &forms {
        match oracle.run(form) {
            Ok(Value::Number(n)) => answers.push(Ok(Some(n as i64))),
            Ok(_) => answers.push(Ok(None)),
            Err(Stop::TooLong) => return None,
            Err(_) => return Some([answers, vec![Err(())]].concat()),
        }
    }
    Some(answers)
}

impl Language {
    fn translate(&self, program: &str, seed: u64) -> String {
        let mut text = program.replace(THRICE, THRICE_BY_JUMPS);
        for (usual, own) in self.spellings {
            text = text.replace(usual, own);
        }
        if self.dialect.name != "sicp" {
            return text;
        }
        let [make, get, put] = match seed % 2 {
            0 => ["(list ", "(car box)", "(set-car! BOX "],
            _ => ["(vector ", "(vector-ref box 0)", "(vector-set! BOX 0 "],
        };
        text = text.replace("(var ", make).replace("(deref box)", get);
        for name in ["box", "cell"] {
            text = text.replace(&format!("(assign {name} "), &put.replace("BOX", name));
        }
        text
    }

    /// Gives false if the program was too long for the oracle, or ended early with an error.
    fn check(&self, seed: u64, pass: Pass, scope: Scope) -> bool {
        let is_sasl = !self.features.assignment;
        let rules = Rules {
            pass: if is_sasl { Pass::Need } else { pass },
            scope,
            has_lazy_cons: is_sasl,
            has_eager_heads: self.dialect.name == "sicp",
            copies_by_value: self.dialect.name != "uscheme",
            forces_late: self.dialect.name == "sicp",
        };
        let program = Generator::program(seed, self.features, TURNS);
        let Some(answers) = right_answers(&program, rules) else { return false };
        let text = self.translate(&program, seed);
        let mut settings = Settings::default();
        (settings.pass, settings.scope) = (pass, scope);
        let has_shortcuts = scope == Scope::Static && matches!(pass, Pass::Eager | Pass::Need);
        let ways = [(false, None), (true, None), (true, Some(u64::MAX / 2))];
        for (shortcuts, max_steps) in ways.into_iter().take(if has_shortcuts { 3 } else { 1 }) {
            for collection_seed in [None, Some(seed)] {
                (settings.shortcuts, settings.max_steps) = (shortcuts, max_steps);
                settings.collection_seed = collection_seed;
                let mut interpreter = Interpreter::new(self.dialect, settings, std::io::sink());
                for (form, right) in text.lines().zip(&answers) {
                    let result = interpreter.eval_text(form);
                    let found = result.as_ref().map(|value| interpreter.integer(value));
                    let is_right = match right {
                        Ok(None) => found.is_ok(),
                        Ok(number) => found.ok() == Some(*number),
                        Err(()) => found.is_err_and(|error| !error.to_string().contains("heap")),
                    };
                    let name = self.dialect.name;
                    assert!(
                        is_right,
                        "{text}\n{form} gave {found:?}, not {right:?}\n{name}, seed {seed}, {settings:?}"
                    );
                }
            }
        }
        answers.iter().all(Result::is_ok)
    }

    fn check_every_strategy(&self) {
        let (passes, scopes) = match self.dialect.has_strategies {
            true => (Pass::ALL, Scope::ALL),
            false => (&Pass::ALL[..1], &Scope::ALL[..1]),
        };
        let strategies =
            passes.iter().flat_map(|&pass| scopes.iter().map(move |&scope| (pass, scope)));
        let check_all = || {
            for ((pass, scope), number) in strategies.zip(0..) {
                // Each strategy has programs of its own. Some are of no use, so it may try a few.
                for seed in seeds() {
                    let mut tries = (0..20).map(|attempt| (seed * 100 + number) * 100 + attempt);
                    assert!(
                        tries.any(|seed| self.check(seed, pass, scope)),
                        "{pass} {scope} {seed}"
                    );
                }
            }
        };
        // The oracle recurses on Rust's stack.
        let thread = std::thread::Builder::new().stack_size(1 << 30);
        std::thread::scope(|scope| thread.spawn_scoped(scope, check_all).unwrap().join().unwrap());
    }
}

#[test]
fn scheme() {
    let spellings = &[("(lcdr ", "(cdr "), ("nil", "'()")];
    Language { dialect: kamin_scheme::DIALECT, features: EVERYTHING, spellings }
        .check_every_strategy();
}

#[test]
fn sasl() {
    let features = Features { assignment: false, streams: false, extras: false };
    Language { dialect: kamin_sasl::DIALECT, features, spellings: &[] }.check_every_strategy();
}

#[test]
fn sicp() {
    Language { dialect: kamin_sicp::DIALECT, features: EVERYTHING, spellings: SICP_SPELLINGS }
        .check_every_strategy();
}

#[test]
fn uscheme() {
    let features = Features { assignment: true, streams: false, extras: false };
    let spellings = &[("(define ", "(val "), ("nil", "'()")];
    Language { dialect: kamin_uscheme::DIALECT, features, spellings }.check_every_strategy();
}

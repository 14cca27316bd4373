//! Calls of every built-in on operands that are large, or that lead to large results.

use kamin_core::{Datum, Dialect, Interpreter, Parsed, Settings, SourceId};

/// How a dialect binds a global, and the operands, one on a line. `N` stands for their size. Large ones come
/// twice, so that two can be equal and yet not the same.
fn material(dialect: &str) -> (&'static str, String) {
    let integers = "0\n3\nN\nDIGITS\nDIGITS\n";
    let lists = "'()\n'(ITEMS)\n'(ITEMS)\n'aDIGITS\n";
    match dialect {
        "sicp" => ("define", [integers, lists, SICP].concat()),
        "apl" => (
            "set",
            "0\n3\nN\n(indx N)\n(indx N)\n(restruct (cat N 0) 1)\n(restruct (cat N 1) 1)".into(),
        ),
        "impcore" => ("val", "0\n3\nN".into()),
        "uscheme" => ("val", ["0\n3\nN\n", lists].concat()),
        "scheme" | "sasl" | "lisp" => ("set", [integers, lists].concat()),
        _ => ("set", integers.into()),
    }
}

const SICP: &str = r##"2
    -63
    1/64
    -1/3
    1e308
    5e-324
    1.1e-300
    (expt 3 (min N 40000))
    (+ 2 (expt 7 (min (quotient N 2) 23000)))
    (expt 3 600)
    (expt 2/3 N)
    (expt 2/3 N)
    (expt 1001/3 (min (quotient N 8) 6000))
    (expt 5/7 (min (quotient N 4) 23000))
    (expt 5/7 100)
    (expt 11/13 100)
    #\a
    "DIGITS"
    "DIGITS"
    (make-string N #\x3a3)
    (make-string N #\x3a3)
    (make-string N #\x9f)
    (string->symbol (make-string N #\x9f))
    "#e1e-19000"
    "#i0e19000"
    (number->string (expt 5/7 (min (quotient N 4) 23000)))
    (make-vector N #\a)
    (make-vector N #\a)
    (cons 'list '(ITEMS))
    (cons 'list (map list (vector->list (make-vector N list))))
    (do ((i 0 (+ i 1)) (e 'x (list 'let (list (list 'x 'x)) 'y e))) ((> i (min N 2000)) `(let ((x 1) (y 2)) ,e)))
    (let ((h (make-equal-hash-table))) (do ((i 0 (+ i 1))) ((= i N) h) (hash-table-set! h i i)))
    (make-equal-hash-table)
    (make-strong-eqv-hash-table)
    user-initial-environment
    +"##;

/// An interpreter in which each operand is a global.
pub(crate) struct Bench {
    pub(crate) interpreter: Interpreter,
    /// What each global was made from. The one at position 3 is called `x3`.
    operands: Vec<String>,
    definitions: Vec<Datum>,
}

/// A call of a built-in.
pub(crate) struct Trial {
    pub(crate) form: Datum,
    /// The call with its operands as they were made.
    pub(crate) text: String,
    #[allow(dead_code, reason = "the benchmark has no use for it")]
    pub(crate) has_large_operand: bool,
}

impl Bench {
    pub(crate) fn new(dialect: Dialect, size: usize) -> Self {
        let mut settings = Settings::default();
        (settings.max_steps, settings.max_memory_mib) = (Some(100_000_000), 256);
        let (binder, operands) = material(dialect.name);
        let mut bench = Self {
            interpreter: Interpreter::new(dialect, settings, std::io::sink()),
            operands: operands.lines().map(|line| line.trim().to_owned()).collect(),
            definitions: Vec::new(),
        };
        for (position, operand) in bench.operands.iter().enumerate() {
            let operand = operand.replace('N', &size.to_string());
            let operand =
                operand.replace("DIGITS", &"7".repeat(size)).replace("ITEMS", &"1 ".repeat(size));
            bench.definitions.push(bench.read(&format!("({binder} x{position} {operand})")));
        }
        bench.start_afresh();
        bench
    }

    /// Makes the operands again, since a built-in may have changed them.
    pub(crate) fn start_afresh(&mut self) {
        for definition in &self.definitions {
            // Prolog has no globals, and no built-in that would take one.
            let made = self.interpreter.eval(definition);
            assert!(made.is_ok() || self.builtins().is_empty(), "{made:?}");
        }
    }

    fn read(&self, text: &str) -> Datum {
        match self.interpreter.parser(SourceId::default()).read_all(text).next() {
            Some((Parsed::Form(form), _)) => form,
            _ => panic!("{text:.80} cannot be read"),
        }
    }

    /// Every built-in that evaluates its operands.
    pub(crate) fn builtins(&self) -> Vec<String> {
        let env = self.interpreter.environment();
        let is_own = |name: &&str| {
            env.builtin_named(name).is_some_and(|it| it.is_strict() && it.name() == *name)
        };
        env.names().filter(is_own).map(str::to_owned).collect()
    }

    /// The calls of the built-in `name` with each choice of up to two operands. For a third, a few will do.
    pub(crate) fn trials(&self, name: &str) -> Vec<Trial> {
        let all: Vec<usize> = (0..self.operands.len()).collect();
        let is_third = |&position: &usize| ["0", "N", "#\\a"].contains(&&*self.operands[position]);
        let longer = |shorter: &[Vec<usize>], more: &[usize]| -> Vec<Vec<usize>> {
            let with_each = |start: &Vec<usize>| {
                Vec::from_iter(more.iter().map(|&it| [&start[..], &[it]].concat()))
            };
            shorter.iter().flat_map(with_each).collect()
        };
        let ones = longer(&[Vec::new()], &all);
        let twos = longer(&ones, &all);
        let usage = self.interpreter.environment().builtin_named(name).unwrap().usage();
        let takes_three = usage.split(' ').count() > 3;
        let threes = longer(
            &twos,
            &Vec::from_iter(all.iter().copied().filter(|it| takes_three && is_third(it))),
        );
        let takes_two = usage.split(' ').count() > 2 || usage.contains("...");
        let twos = if takes_two { twos } else { Vec::new() };
        let trial = |chosen: Vec<usize>| {
            let globals: String = chosen.iter().map(|position| format!(" x{position}")).collect();
            let made: String =
                chosen.iter().map(|&it| format!(" {:.40}", self.operands[it])).collect();
            let is_large =
                |operand: &String| ["DIGITS", "ITEMS", " N"].iter().any(|it| operand.contains(it));
            let has_large_operand = chosen.iter().any(|&it| is_large(&self.operands[it]));
            Trial {
                has_large_operand,
                form: self.read(&format!("({name}{globals})")),
                text: format!("({name}{made})"),
            }
        };
        [vec![Vec::new()], ones, twos, threes].concat().into_iter().map(trial).collect()
    }
}

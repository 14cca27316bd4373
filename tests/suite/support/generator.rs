//! Makes programs from bytes. Fewer and smaller bytes make a simpler program, so a failing
//! case shrinks well. The fuzzer uses this too.

/// What a program may contain.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Features {
    /// No effects, so that every strategy can run it.
    Pure,
    /// The same, but with built-ins shadowed and redefined, and many local definitions.
    Shadowing,
    /// Those of a textbook's templates that substitution can show.
    Substitutable,
    /// Also assignment, loops, continuations, rebinding of built-ins, and errors.
    All,
}

const PRELUDE: &str = "(set a 1) (set b 2) (set l '(3 4 5)) (set big 4611686018427387903)
(define (f a b) (+ a b)) (define (g a b) a)
(define (sum l) (if (null? l) 0 (+ (car l) (sum (cdr l)))))
(define (times n h a) (if (< n 1) a (h (times (- n 1) h a))))";

/// In each template `N` stands for a number, `L` a list, `B` a test, and `V` a variable.
const NUMBERS: &[&str] = &[
    "V",
    "1",
    "V",
    "0",
    "7",
    "-3",
    "big",
    "(+ N N)",
    "(- N N)",
    "(- V 1)",
    "(* N N)",
    "(/ N 2)",
    "(/ N -3)",
    "(mod N 5)",
    "(if B N N)",
    "(f N N)",
    "(g N N)",
    "(sum L)",
    "(car (cons N L))",
    "(let ((V N) (l L)) N)",
    "(let* ((V N) (V N)) N)",
    "((lambda (V) N) N)",
    "(cond (B N) (B N) (else N))",
    "(times 3 (lambda (V) N) N)",
    "(times 150 (lambda (a) (+ a 1)) N)",
    "((lambda (h) (h N N)) +)",
    "((lambda (h) (h N N)) g)",
    "(match L (nil N) ((V :: l) N))",
    "(letrec ((h (lambda (n) (if (< n 1) N (h (- n 1)))))) (h 2))",
    "((lambda () (define c N) (+ c N)))",
];

const SHADOWING: &[&str] = &[
    "((lambda (begin) N (+ begin N)) N)",
    "((lambda (cons) (+ cons (sum l))) N)",
    "((lambda (car cdr) (match L (nil car) ((V :: l) (- cdr (sum l))))) N N)",
    "((lambda (+) (+ N N)) -)",
    "((lambda (lambda) (+ lambda (g 1 2))) N)",
    "((lambda (h) (let ((f 3) (* 4)) (+ f (h *)))) (lambda (V) (* 2 (f V N))))",
    "((lambda (h) (let ((let 3)) (h let))) (let ((V N)) (lambda (c) (let ((V c)) N))))",
    "((lambda (V) (define k N) (define (h V) (+ k N)) (define j (h k)) (+ j (h N))) N)",
    "(((lambda (V) (define a N) (lambda (b) (+ a N))) N) N)",
    "((lambda () (define (h n) (if (< n 1) N (j (- n 1)))) (define k (h 0)) (define (j n) (+ k (h n))) (h 2)))",
    "(letrec ((s (lcons N s)) (k N)) (+ k (car (cdr s))))",
    "(let ((p (list (lambda (V) N) N))) ((car p) (car (cdr p))))",
    "(seq N (car (quote (4 a))))",
];

/// Definitions that take over a built-in's name.
const REDEFINITIONS: &[&str] = &[
    "",
    "(define (begin a b) a)",
    "(define (cdr l) (match l (nil l) ((h :: t) t)))",
    "(define (cons a b) (lcons a b))",
    "(define plus +) (define (+ a b) (plus a b))",
    "(define k 100)",
];

const EFFECTS: &[&str] = &[
    "(set V N)",
    "(print N)",
    "(begin N N)",
    "(begin N N N N N N)",
    "(/ N N)",
    "(car L)",
    "(+ N L)",
    "(f N)",
    "missing",
    "(let ((i 0)) (while (< i 3) (begin N (set i (+ i 1)))) N)",
    "(call/cc (lambda (k) (+ N (if B (k N) N))))",
    "(begin (set + -) N)",
    "(begin (set g f) N)",
    "(begin (set if (lambda (x y z) y)) N)",
    "(deref (var N))",
    "((lambda (when) (when B N N)) if)",
    "((lambda () (if B (define a N) 0) a))",
    "(car (lcons N N))",
];

const LISTS: &[&str] = &[
    "l",
    "'()",
    "'(1 2)",
    "(cons N L)",
    "(list N N)",
    "(cdr (cons N L))",
    "(if B L L)",
    "(lcons N L)",
];

const TESTS: &[&str] = &[
    "(< N N)",
    "(= N N)",
    "(> V 1)",
    "(<= N N)",
    "(>= N N)",
    "(null? L)",
    "(not B)",
    "(and B B)",
    "(or B B)",
    "(list? L)",
    "(= 'x 'x)",
    "(= L L)",
];

/// Definitions, and then calls of them, each often enough to be compiled.
pub(crate) fn program(choices: &[u8], features: Features) -> String {
    let mut generator = Generator { choices: choices.iter(), features, words: &SCHEME };
    let mut text =
        format!("{PRELUDE}\n(define (f a b) {})\n", generator.expand("N", 3).replace("(f ", "(g "));
    for _ in 0..2 {
        text += &format!(
            "(define (main a b) {})\n(main 1 2)\n(main 5 -1)\n(main big 3)\n(main 0 0)\n",
            generator.expand("N", 5)
        );
    }
    text
}

/// The words of one dialect, in templates like those above.
#[derive(Clone, Copy)]
struct Vocabulary {
    prelude: &'static str,
    /// How a definition of `main`, or of `f`, starts.
    headers: [&'static str; 2],
    numbers: &'static [&'static str],
    lists: &'static [&'static str],
    tests: &'static [&'static str],
}

const SCHEME: Vocabulary = Vocabulary {
    prelude: PRELUDE,
    headers: ["(define (main a b)", "(define (f a b)"],
    numbers: NUMBERS,
    lists: LISTS,
    tests: TESTS,
};

const SICP: Vocabulary = Vocabulary {
    prelude: "(define a 1) (define b 2) (define l '(3 4 5)) (define big 4611686018427387903)
        (define v (vector 1 2)) (define (f a b) (+ a b)) (define (g a . b) a)",
    headers: ["(define (main a b)", "(define (f a b)"],
    numbers: &[
        "V",
        "1",
        "V",
        "0",
        "2.5",
        "-3/4",
        "big",
        "(+ N N)",
        "(- N)",
        "(- N .5)",
        "(* -0. N)",
        "(* N N)",
        "(* N N N)",
        "(/ N N)",
        "(quotient N 2)",
        "(remainder N -3)",
        "(modulo N 5)",
        "(- V 1)",
        "(if B N N)",
        "(if B N)",
        "(f N N)",
        "(g N N N)",
        "(apply + N L)",
        "(length L)",
        "(car L)",
        "(cadr L)",
        "(cond (B N) (#t N))",
        "(cond (B => (lambda (x) N)) ((car L)) (else N))",
        "(case N ((0 1) N) ((big) N) (else N))",
        "(begin (when B N) (unless B N) N)",
        "(let ((V N) (l L)) N)",
        "(let go ((n 2) (V N)) (if (= n 0) N (go (- n 1) N)))",
        "(do ((n 0 (+ n 1)) (V N N)) ((= n 3) N))",
        "(begin (set! V N) N)",
        "(begin (display N) N)",
        "(begin (vector-set! v 0 N) (vector-ref v N))",
        "(begin (set-car! l N) N)",
        "(force (delay N))",
        "(stream-car (stream-cdr (cons-stream N (cons-stream N L))))",
        "(call/cc (lambda (k) (+ N (if B (k N) N))))",
        "(begin (set! + -) N)",
        "((lambda () (define c N) (+ c N)))",
        "(fold-left max N L)",
        "(vector-ref #(1 2) (if B 0 1))",
        "((vector-ref (vector - (lambda (V . l) N)) 1) N N)",
        "(case N ((0 1) => (lambda (V) N)) ((2) N))",
        "(letrec ((s (cons-stream V s))) (stream-ref s 2))",
        "(stream-ref (cons-stream N (cons-stream N L)) 1)",
        "(let ((p (delay N))) (+ (force p) (force p)))",
        "(cdr (assv 1 '((0 . 5) (1 . 6))))",
        "missing",
    ],
    lists: &[
        "l",
        "'()",
        "'(1 2)",
        "(cons N L)",
        "(list N N)",
        "`(1 ,N ,@L)",
        "(map (lambda (V) N) L)",
    ],
    tests: &[
        "(< N N)",
        "(= N N)",
        "#t",
        "#f",
        "(eq? N N)",
        "(null? L)",
        "(not B)",
        "(and B B)",
        "(or B B)",
        "(pair? L)",
        "(eqv? 'x V)",
        "(eq? L L)",
        "(eq? v (if B v (vector 1 2)))",
        "(> N 9007199254740992.)",
        "(equal? L L)",
        "(<= N N N)",
        "(number? N)",
    ],
};

const IMPCORE: Vocabulary = Vocabulary {
    prelude: "(val a 1) (val b 2) (val big 2147483647) (define f (a b) (+ a b)) (define g (a b) a)",
    headers: ["(define main (a b)", "(define f (a b)"],
    numbers: &[
        "V",
        "1",
        "V",
        "0",
        "7",
        "-3",
        "big",
        "(+ N N)",
        "(- N N)",
        "(- V 1)",
        "(* N N)",
        "(/ N N)",
        "(/ N 2)",
        "(mod N 5)",
        "(mod N N)",
        "(negated N)",
        "(if B N N)",
        "(f N N)",
        "(g N N)",
        "B",
        "(set V N)",
        "(println N)",
        "(begin)",
        "(begin N N)",
        "(f N)",
        "(set missing N)",
        "f",
        "(while (< a 3) (begin (set a (+ a 1)) (g 0 B)))",
        "(a N)",
    ],
    lists: &[],
    tests: &[
        "(< N N)",
        "(= N N)",
        "(> V 1)",
        "(<= N N)",
        "(!= N N)",
        "N",
        "(not B)",
        "(&& B B)",
        "(|| B B)",
        "(and B B)",
        "(or B B)",
    ],
};

const USCHEME: Vocabulary = Vocabulary {
    prelude: "(val a 1) (val b 2) (val l '(3 4 5)) (val big 2147483647) (record box [x y])
        (define f (a b) (+ a b)) (define g (a b) a)",
    headers: ["(define main (a b)", "(define f (a b)"],
    numbers: &[
        "V",
        "1",
        "V",
        "0",
        "7",
        "-3",
        "big",
        "(+ N N)",
        "(- N N)",
        "(- V 1)",
        "(* N N)",
        "(/ N N)",
        "(/ N 2)",
        "(mod N 5)",
        "(if B N N)",
        "(f N N)",
        "(g N N)",
        "(set V N)",
        "(print N)",
        "(begin N N)",
        "(let ([a N] [l L]) N)",
        "(let* ([V N] [V N]) N)",
        "(let ([V N] [V N]) N)",
        "(letrec ([h (lambda (n) (if (< n 1) N (h (- n 1))))]) (h 2))",
        "(letrec ([h (lambda (n) (if (< n 1) V (j (- n 1))))] [j (lambda (n) (+ N (h n)))]) (g (h 1) (h 0)))",
        "(cond [B N] [B N])",
        "(cond [B N] [#t N])",
        "(car L)",
        "(cadr L)",
        "(foldl + N L)",
        "(((curry g) N) N)",
        "(box-y (make-box N N))",
        "(box-x L)",
        "(begin (set + -) N)",
        "(begin (set car cdr) N)",
        "(begin (while (< a 3) (set a (+ a 1))) N)",
        "missing",
    ],
    lists: &["l", "'()", "'(1 2)", "(cons N L)", "(list2 N N)", "(map (lambda (V) N) L)"],
    tests: &[
        "(< N N)",
        "(= N N)",
        "#t",
        "#f",
        "(>= N N)",
        "(null? L)",
        "(not B)",
        "(&& B B)",
        "(|| B B)",
        "(pair? L)",
        "(equal? L L)",
        "(box? L)",
    ],
};

fn textbook(name: &str) -> Option<&'static Vocabulary> {
    match name {
        "sicp" => Some(&SICP),
        "impcore" => Some(&IMPCORE),
        "uscheme" => Some(&USCHEME),
        _ => None,
    }
}

/// Like [`program`], in the dialect called `name` if that is one of the textbooks'.
pub(crate) fn program_in(name: &str, choices: &[u8]) -> String {
    let Some(words) = textbook(name) else { return program(choices, Features::All) };
    let mut generator = Generator { choices: choices.iter(), features: Features::Pure, words };
    let ([main, f], mut text) = (words.headers, words.prelude.to_owned());
    let calls = "(main 1 2) (main 5 -1) (main big 3) (main 0 0)";
    for _ in 0..2 {
        let (body, helper) = (generator.expand("N", 4), generator.expand("N", 2));
        text += &format!("\n{main} {body}) {calls}\n{f} {}) {calls}", helper.replace("(f ", "(g "));
    }
    text
}

/// Definitions in the dialect called `name`, and one small form that uses them and has no effect.
pub(crate) fn definitions_and_form(name: &str, choices: &[u8]) -> (String, String) {
    if let Some(words) = textbook(name) {
        let mut generator =
            Generator { choices: choices.iter(), features: Features::Substitutable, words };
        return (words.prelude.to_owned(), generator.expand("N", 3));
    }
    let mut generator =
        Generator { choices: choices.iter(), features: Features::Shadowing, words: &SCHEME };
    let definitions = format!("{PRELUDE} {}", generator.pick(REDEFINITIONS));
    (definitions, generator.expand("N", 3).replace("times 150", "times 2"))
}

struct Generator<'a> {
    choices: std::slice::Iter<'a, u8>,
    features: Features,
    words: &'static Vocabulary,
}

impl Generator<'_> {
    fn pick(&mut self, options: &[&'static str]) -> &'static str {
        options[self.choices.next().map_or(0, |&byte| usize::from(byte) % options.len())]
    }

    fn expand(&mut self, template: &str, depth: usize) -> String {
        let (mut text, Vocabulary { numbers, lists, tests, .. }) = (String::new(), *self.words);
        for character in template.chars() {
            let options = match character {
                'V' => &["a", "b"],
                'N' if depth == 0 => &numbers[..7],
                'N' if self.features == Features::All
                    && self.pick(&["", "", "", "effect"]) == "effect" =>
                {
                    EFFECTS
                }
                'N' if self.features == Features::Shadowing
                    && self.pick(&["", "shadow"]) == "shadow" =>
                {
                    SHADOWING
                }
                'N' => numbers,
                'L' => &lists[..if depth == 0 { 3 } else { lists.len() }],
                'B' => &tests[..if depth == 0 { 6 } else { tests.len() }],
                _ => {
                    text.push(character);
                    continue;
                }
            };
            let mut inner = self.pick(options);
            let has_effect = ["set", "call/cc", "while"].iter().any(|word| inner.contains(word));
            if has_effect && self.features == Features::Substitutable {
                inner = "(+ N N)";
            }
            // Substitution copies a list, so it cannot say that two are one and the same.
            if self.features == Features::Substitutable
                && ["(eq? L", "(eq? v"].iter().any(|start| inner.starts_with(start))
            {
                inner = "(= N N)";
            }
            text += &self.expand(inner, depth.saturating_sub(1));
        }
        text
    }
}

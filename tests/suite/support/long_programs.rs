//! Makes programs that run long and assign much, from a seed.
//!
//! They end under every strategy. Each local name is also a global of the same type, so dynamic scope
//! and passing by text always find something. No generated function can reach itself.

/// What a dialect's programs may contain.
#[derive(Clone, Copy)]
pub(crate) struct Features {
    pub(crate) assignment: bool,
    pub(crate) streams: bool,
    /// Cells, `call/cc` and integers that need more than a word.
    pub(crate) extras: bool,
}

/// The templates of each kind. A capital letter stands for an expression: `N` a number under 1009, `L` a
/// list, `B` a test, `E` an effect and `F` a call of an earlier function. `V` and `W` are a variable
/// that holds a number and one that holds a list. `X` and `Y` are new ones, and `D` is a constant.
const NUMBERS: &[&str] = &[
    "V",
    "D",
    "(total W)",
    "(mod (+ N N) 1009)",
    "(mod (* (+ V 1) N) 1009)",
    "(mod (+ (total L) N) 1009)",
    "(if B N N)",
    "(let ((X N) (Y L)) N)",
    "((lambda (X Y) N) N L)",
    "(mod (+ F N) 1009)",
    "F",
];
const LISTS: &[&str] = &["W", "nil", "(cons V nil)", "(cons N L)", "(if B L L)", "(rest L)"];
const TESTS: &[&str] = &["(< V 500)", "(null? W)", "(= (mod V 3) 0)", "(< N N)"];
const EFFECTS: &[&str] = &[
    "(set W nil)",
    "(set W (cons V nil))",
    "(begin (set W nil) (set W (cons V W)))",
    "(set V N)",
    "(set W L)",
    "(note N)",
    "(begin E E)",
    "(if B E E)",
    "(begin (keep 1 nil) (keep 1 L))",
    "(note (total (keep 0 nil)))",
    "(set ballast (if (= (mod turn 97) 0) (upto 900) (cons V ballast)))",
    "(begin (set levels (mod V 60)) (note (deep)))",
];
const EXTRA_EFFECTS: &[&str] = &[
    "(begin (assign box nil) (assign box L))",
    "(note (total (deref box)))",
    "((lambda (cell) (assign cell (cons turn nil))) box)",
    "(set huge (* 99999999999999999999 (+ V 1)))",
    "(note (mod huge 1009))",
    "(note (call/cc (lambda (k) (+ N (if B (k N) N)))))",
    "(thrice (lambda () E))",
];
const STREAM_EFFECTS: &[&str] = &[
    "(begin (set stream (lcdr stream)) (note (car stream)))",
    "(note (car (lcdr (lcdr stream))))",
    "(set stream (let ((X N)) (lcons X (lcons (total l) (zeros)))))",
];

const DEFINITIONS: &str = "\
(define a 1)
(define b 2)
(define l nil)
(define m nil)
(define rest (lambda (all) (if (null? all) nil (cdr all))))
(define total (lambda (some) (let ((items some)) (if (null? items) 0 (if (null? (cdr items)) (car items) \
  (mod (+ (car items) (* 3 (car (cdr items)))) 1009))))))
";

/// The loops take no operands, which passing by text could not follow.
const IMPERATIVE_DEFINITIONS: &str = "\
(define check 0)
(define turn 0)
(define levels 0)
(define held nil)
(define note (lambda (noted) (set check (mod (+ noted (* check 31)) 1000003))))
(define upto (lambda (count) (let ((left count) (made nil)) \
  (begin (while (< 0 left) (begin (set made (cons left made)) (set left (- left 1)))) made))))
(define keep (let ((held nil)) (lambda (put new) (if (= put 1) (begin (set held new) nil) held))))
(define deep (lambda () (if (= levels 0) 0 (let ((mine (cons levels nil))) \
  (begin (set levels (- levels 1)) (mod (+ (deep) (begin (set mine (cons 1 mine)) (total mine))) 1009))))))
(define ballast (upto 2200))
";

/// For the machine, `thrice` is defined again, with a continuation that is entered several times.
pub(crate) const THRICE: &str = "(lambda (act) (begin (act) (act) (act)))";
pub(crate) const THRICE_BY_JUMPS: &str = "(lambda (act) (let ((done 0) (back 0)) \
  (begin (call/cc (lambda (here) (set back here))) (act) (set done (+ done 1)) (if (< done 3) (back 0) 0))))";

/// Without assignment, it is the forcing of old thunks that makes old objects point to young ones.
const LAZY_DEFINITIONS: &str = "\
(define from (lambda (n) (if (< n 0) nil (cons n (from (+ n 1))))))
(define skip (lambda (n s) (if (= n 0) s (if (null? s) s (skip (- n 1) (cdr s))))))
(define ballast (from 0))
(car (skip 1500 ballast))
(define run (lambda (n s sum) (if (= n 0) sum (if (< sum 0) 0 \
  (run (- n 1) (cdr s) (mod (+ (car s) (* sum 31)) 1000003))))))
";

pub(crate) struct Generator {
    state: u64,
    features: Features,
    text: String,
    /// The variables in scope, for numbers and for lists.
    scope: [Vec<String>; 2],
    locals: usize,
    functions: usize,
}

impl Generator {
    /// A program with one form on each line, each of its long forms making `turns` turns.
    pub(crate) fn program(seed: u64, features: Features, turns: usize) -> String {
        let scope = [["a", "b"], ["l", "m"]].map(|names| names.map(str::to_owned).to_vec());
        let text = DEFINITIONS.to_owned();
        let mut generator = Self { state: seed, features, text, scope, locals: 0, functions: 0 };
        generator.add_definitions();
        for _ in 0..3 {
            generator.add_long_form(turns);
        }
        generator.text
    }

    fn add_definitions(&mut self) {
        let Features { assignment, streams, extras } = self.features;
        self.text += if assignment { IMPERATIVE_DEFINITIONS } else { LAZY_DEFINITIONS };
        if streams {
            self.text += "(define zeros (lambda () (lcons 0 (zeros))))\n(define stream (zeros))\n";
        }
        if extras {
            self.text +=
                &format!("(define box (var nil))\n(define huge 0)\n(define thrice {THRICE})\n");
        }
        for number in 0..3 {
            let body = if assignment { "(begin E N)" } else { "N" };
            self.add_form(&format!("(define f{number} (lambda (X Y) {body}))"), 2);
            self.functions += 1;
        }
    }

    fn add_long_form(&mut self, turns: usize) {
        if self.features.assignment {
            self.add_form(
                "(define work (let ((X D) (Y nil)) (lambda () (begin E E E E (note N)))))",
                3,
            );
            let each_turn = "(begin (set a (mod (+ a turn) 1009)) (work) (set turn (- turn 1)))";
            self.text +=
                &format!("(begin (set turn {turns}) (while (< 0 turn) {each_turn}) check)\n");
        } else {
            self.add_form("(define make (lambda (X Y) (cons N (make N (cons N nil)))))", 3);
            self.add_form("(define l (make D L))", 2);
            let walk =
                format!("(run {turns} l 0)\n(run {turns} (make 7 l) 0)\n(total (skip 9 l))\n");
            self.text += &walk;
        }
    }

    fn add_form(&mut self, template: &str, depth: usize) {
        let form = self.expand(template, depth);
        self.text += &format!("{form}\n");
    }

    fn below(&mut self, end: usize) -> usize {
        self.state = self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.state >> 33) as usize % end
    }

    fn expand(&mut self, template: &str, depth: usize) -> String {
        let outer = self.scope.clone();
        let mut text = String::new();
        let mut new_names: [Option<String>; 2] = [None, None];
        for character in template.chars() {
            text += &match character {
                'D' => self.below(1009).to_string(),
                'V' | 'W' => self.variable(usize::from(character == 'W')),
                'X' | 'Y' => {
                    let kind = usize::from(character == 'Y');
                    new_names[kind].get_or_insert_with(|| self.new_variable(kind)).clone()
                }
                'F' if self.functions == 0 => self.expand("V", 0),
                'F' => {
                    let call = format!("(f{} N L)", self.below(self.functions));
                    self.expand(&call, depth.saturating_sub(1))
                }
                'N' | 'L' | 'B' | 'E' => {
                    let inner = self.template_for(character, depth);
                    self.expand(inner, depth.saturating_sub(1))
                }
                _ => character.to_string(),
            };
            // The new names are in scope once the list that binds them has closed.
            if text.ends_with(") ") && self.has_closed_binders(&text) {
                for (names, new) in self.scope.iter_mut().zip(&mut new_names) {
                    names.extend(new.clone().filter(|new| !names.contains(new)));
                }
            }
            // The operands of a `lambda` that is called in place are outside it.
            if template.starts_with("((lambda") && open_lists(&text) == 1 {
                self.scope = outer.clone();
            }
        }
        self.scope = outer;
        text
    }

    fn has_closed_binders(&self, text: &str) -> bool {
        let outer_lists = if text.starts_with("(let") { 1 } else { 2 };
        open_lists(text) == outer_lists
    }

    fn template_for(&mut self, kind: char, depth: usize) -> &'static str {
        let Features { assignment, streams, extras } = self.features;
        let templates = match (kind, self.below(6)) {
            ('N', 0) if assignment && depth > 0 => return "(begin E N)",
            ('N', _) => NUMBERS,
            ('L', _) => LISTS,
            ('B', _) => TESTS,
            (_, 0 | 1) if extras && depth > 0 => EXTRA_EFFECTS,
            (_, 2) if streams && depth > 0 => STREAM_EFFECTS,
            _ => EFFECTS,
        };
        // The first three of each kind have no parts.
        templates[self.below(if depth == 0 { 3 } else { templates.len() })]
    }

    fn variable(&mut self, kind: usize) -> String {
        let index = self.below(self.scope[kind].len());
        self.scope[kind][index].clone()
    }

    fn new_variable(&mut self, kind: usize) -> String {
        self.locals += 1;
        let name = format!("v{}", self.locals);
        self.text += &format!("(define {name} {})\n", ["5", "nil"][kind]);
        name
    }
}

fn open_lists(text: &str) -> usize {
    text.matches('(').count() - text.matches(')').count()
}

// The tour. A link names a lesson by its id, so an id must never change.

/**
 * @typedef {object} Lesson
 * @property {string} id
 * @property {string} title
 * @property {string} text with `code`, *a word* that it defines, and links such as [step 3]
 * @property {string} task something to try
 * @property {string} program
 * @property {string[]} with
 * @property {string} view
 * @property {number} [step]
 * @property {import("../../tools/page/column.js").Figure} [figure]
 * @property {number} [limit]
 */

const FIRST = "(define (first a b) a)\n\n(first 1 (/ 1 0))\n";
const FROM = "(define (from n)\n  (cons n (from (+ n 1))))\n";
const TOTAL = "(define (total n sum)\n  (if (= n 0)\n      sum\n      (total (- n 1) (+ sum n))))\n";

/** @type {Lesson[]} */
export const LESSONS = [
  {
    id: "unused",
    title: "An operand that is never used",
    text: "Kamin runs one program in several ways, and shows why they differ. Line 1 defines a function, `first`, that gives back `a`. Line 3 calls it with two *operands*: 1, and `(/ 1 0)`, which means 1 ÷ 0. Most languages are *eager*: they evaluate both before the call, though `b` is never used.",
    task: "Read the two results, and why. Then change the 0 to a 2.",
    program: FIRST,
    with: ["scheme", "scheme:need"],
    view: "results",
  },
  {
    id: "thunk",
    title: "A thunk is work that is put off",
    text: "By need does not evaluate `(/ 1 0)`. It wraps the code up, with the variables that it may use, and passes that. Such a parcel is a *thunk*: orange, with a number. A plain 1 needs none. Each call gets a box for its variables, called a *frame*.",
    task: "Press Step, or the → key, to the end. Does anything ever ask for thunk #1?",
    program: FIRST,
    with: ["scheme", "scheme:need"],
    view: "steps",
    step: 2,
  },
  {
    id: "force",
    title: "Forcing a thunk",
    text: "When a thunk's value is needed, it is *forced*: its code is evaluated at last. Here `+` needs `x` twice. *By name* forces the thunk each time. *By need* keeps the value from the first time.",
    task: "Step on, and count how often each column works out `(* 2 3)`.",
    program: "(define (double x) (+ x x))\n\n(double (* 2 3))\n",
    with: ["scheme:name", "scheme:need"],
    view: "steps",
    step: 4,
  },
  {
    id: "effects",
    title: "When the answers differ",
    text: "Working out `(* 2 3)` twice only wastes time. But `tick` adds 1 to `count` each time that it runs, and gives the new count. Now it matters whether an operand is evaluated once, twice or never.",
    task: "Change `(+ x x)` to `count`, so that `x` is never used. Which column is the odd one out now?",
    program: "(define count 0)\n(define (tick) (set count (+ count 1)))\n(define (double x) (+ x x))\n\n(double (tick))\n",
    with: ["scheme", "scheme:name", "scheme:need"],
    view: "results",
  },
  {
    id: "substitution",
    title: "Evaluation as rewriting",
    text: "You can also evaluate as in algebra: replace a call by the function's body, with the operands in place of the parameters. That is *substitution*. By name puts in the unevaluated operand, its thunk, and so copies the work.",
    task: "Both runs have ended. Go back to [step 1], and watch the lines come.",
    program: "(define (square x) (* x x))\n\n(square (+ 1 2))\n",
    with: ["scheme", "scheme:name"],
    view: "steps",
    step: 10,
    figure: "substitution",
  },
  {
    id: "what-if",
    title: "What if only one operand waited?",
    text: "`share` gives `pot` if `people` is 0, and otherwise `each`. Of its three operands, only one is to blame for the error. Kamin finds it by *experiment*: it runs Eager again with just that operand put off, and sees the error go away.",
    task: "Press Run this experiment. Then remove its column, click `(* 4 3)`, and pass that by need instead. It does not help.",
    program: "(define (share pot people each)\n  (if (= people 0) pot each))\n\n(share (* 4 3) (- 2 2) (/ 12 0))\n",
    with: ["scheme", "scheme:need"],
    view: "results",
  },
  {
    id: "stack",
    title: "Calls that wait",
    text: "Each call gets a frame of its own. We have run ahead, to where there are four variables called `n`. `(fact 3)` cannot multiply until `(fact 2)` has its value, so it waits. The waiting calls make the *stack*, which takes memory.",
    task: "Step on. Each call returns a value, which goes into the □ of the one above.",
    program: "(define (fact n)\n  (if (= n 0)\n      1\n      (* n (fact (- n 1)))))\n\n(fact 3)\n",
    with: ["scheme"],
    view: "steps",
    step: 23,
  },
  {
    id: "closure",
    title: "A function that remembers",
    text: "`lambda` makes a function, which remembers the frame that it was made in. That is a *closure*. Each call of `make-counter` made a frame, so each counter has its own `count`. A thunk remembers its frame in the same way.",
    task: "Step on, and see which `count` each call changes.",
    program: "(define (make-counter count)\n  (lambda () (set count (+ count 1))))\n(define tickets (make-counter 0))\n(define pages (make-counter 100))\n(tickets)\n(pages)\n",
    with: ["scheme"],
    view: "steps",
    step: 11,
  },
  {
    id: "endless",
    title: "A list with no end",
    text: "`cons` makes a list from a first item and the rest; `car` gives the first, and `cdr` the rest. `from` never stops, so Eager never finishes. SASL is a *lazy* language: there even `cons` puts off both its operands.",
    task: "The last line asks for the second item. Add a `cdr`, to get the third.",
    program: `${FROM}\n(car (cdr (from 1)))\n`,
    with: ["scheme", "sasl"],
    view: "results",
    limit: 100_000,
  },
  {
    id: "growing",
    title: "It grows when it is asked",
    text: "A lazy list is a row of boxes that ends in a thunk for all the rest. When `cdr` forces that thunk, it makes one more box with a new thunk for the rest, and stops. Each item is a thunk too: `#1 n=1` is the code `n`, in a frame where `n` is 1.",
    task: "Step to the end. How much of the endless list exists then?",
    program: `${FROM}(define numbers (from 1))\n\n(car (cdr (cdr numbers)))\n`,
    with: ["sasl"],
    view: "steps",
    step: 6,
  },
  {
    id: "sieve",
    title: "Why the sieve ends",
    text: "This *sieve* finds primes. `sift` keeps a number, and has `strike` drop its multiples from the rest. Asked for an item, `strike` asks the list before it until one survives, and then stops at its `cons`. So every row ends in a thunk that nothing has forced, and three primes need no number past 5. The unnamed rows are the ends of the two struck lists.",
    task: "`mod` is the remainder. At [step 89] it was 0 for 4, so `strike` asks again. At [step 107], 5 survives.",
    program: `${FROM}(define (strike p s)\n  (if (= (mod (car s) p) 0)\n      (strike p (cdr s))\n      (cons (car s) (strike p (cdr s)))))\n(define (sift s)\n  (cons (car s)\n        (sift (strike (car s) (cdr s)))))\n(define numbers (from 2))\n(define primes (sift numbers))\n(car primes)\n(car (cdr primes))\n(car (cdr (cdr primes)))\n`,
    with: ["sasl"],
    view: "steps",
    step: 1000,
  },
  {
    id: "pile-up",
    title: "Thunks can pile up",
    text: "`total` is a loop: its last act is to call itself, so each frame replaces the last on the stack. The `if` forces `n` at each turn, but nothing needs `sum` until the end. So by need each `(+ sum n)` is a new thunk, which keeps the old frame, and so the thunk before. This is the fifth turn.",
    task: "Point at #6 to see its frame. At [step 58], the whole chain waits on the stack.",
    program: `${TOTAL}\n(total 5 0)\n`,
    with: ["scheme", "scheme:need"],
    view: "steps",
    step: 38,
  },
  {
    id: "leak",
    title: "A space leak",
    text: "Here is the same loop with 10,000 turns. Eager keeps one number in `sum`, so its line stays on the floor. By need, each thunk keeps its whole frame, with the thunk before it: that is the ramp. Forcing the chain takes a deep stack: that is the spike. Memory kept to no purpose is a *space leak*.",
    task: "Click `(+ sum n)`, and pass it eagerly. Or mend the program: `(seq sum (if …))` forces `sum` before the `if`.",
    program: `${TOTAL}\n(total 10000 0)\n`,
    with: ["scheme", "scheme:need"],
    view: "memory",
  },
];

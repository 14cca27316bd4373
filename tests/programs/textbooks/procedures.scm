;; In the manner of SICP 1.1 to 1.3: block structure, iteration, and procedures as values.
(define (settle improve guess)
  (define (near? a b) (< (abs (- a b)) 1e-9))
  (let ((next (improve guess)))
    (if (near? guess next) next (settle improve next))))          ;=> settle
(settle (lambda (x) (+ 1 (/ x))) 1.)                              ;=> 1.6180339889579018
(define (harmonic n) (do ((k 1 (+ k 1)) (sum 0 (+ sum (/ k)))) ((> k n) sum))) ;=> harmonic
(harmonic 10)                                                     ;=> 7381/2520
(define (hailstones n)
  (let walk ((n n) (count 0))
    (cond ((= n 1) count)
          ((even? n) (walk (/ n 2) (inc count)))
          (else (walk (+ (* 3 n) 1) (inc count))))))              ;=> hailstones
(hailstones 27)                                                   ;=> 111
(define (pipe . steps) (lambda (x) (fold-left (lambda (v step) (step v)) x steps))) ;=> pipe
(map (pipe square dec sqrt) '(1 5/4 3))                           ;=> (0 3/4 2.8284271247461903)
(let ((start (runtime))) (hailstones 27) (> (runtime) start))     ;=> #t
(let ((n (random 10))) (<= 0 n 9))                                ;=> #t
(list 1e21 100. .001 -1.5e-25 (exact->inexact 2/3) (round 7/2))   ;=> (1e21 100. .001 -1.5e-25 .6666666666666666 4)
(if #f #f)

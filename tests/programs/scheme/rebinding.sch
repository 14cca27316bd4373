;; flags: -q
; A built-in is rebound in the middle of a loop that has long been running.
(define (run n total)
  (if (= n 50) (set + -) nil)
  (if (= n 0) total (run (- n 1) (+ total 1))))
(print (run 120 0))                       ;=> 20
; The program's own `or` and `let` win, even in functions that were defined first.
(define (either) (or (print 1) (print 2)))
(define (bound h) (let ((h 3)) 4))
(either) (either)                         ;=> 1
                                          ;=> 1
(set or (lambda (a b) a))
(set let list)
(either)                                  ;=> 1
                                          ;=> 2
(print (bound (lambda (n) (lambda () n))))  ;=> (3 4)
; An operator is evaluated once, before its operands.
(define (f x) 'old)
(print (f (set f (lambda (x) 'new))))     ;=> old

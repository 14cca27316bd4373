; Recursion that is not a tail call: on numbers, and on long lists.
(define (steps n) (if (= n 0) 0 (+ 2 (steps (- n 1)))))
(define (upto n last) (if (> n last) '() (cons n (upto (+ n 1) last))))
(define (each f l) (if (null? l) '() (cons (f (car l)) (each f (cdr l)))))
(define (gather f start l) (if (null? l) start (f (car l) (gather f start (cdr l)))))
(define (turn n sum)
  (if (= n 0) sum (turn (- n 1) (+ sum (+ (steps 40000) (gather + 0 (each (lambda (x) (* x n)) (upto 1 20000))))))))
(turn 80 0)

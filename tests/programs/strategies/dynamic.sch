;; flags: -q --scope dynamic
(define a 100)
(define add (let ((b 20)) (lambda (c) (+ a (+ b c)))))
(print (let ((a 50) (b 10)) (add (+ a b))))  ;=> 120
(add 1)                                   ;!! unknown variable `b`
(define (bump) (set a (+ a 1)))
(print (list ((lambda (a) (bump) a) 1) a))  ;=> (2 100)
; A tail call keeps what its caller shows, however long the loop.
(define (ping n) (if (= n 0) (list start m) (pong (- n 1))))
(define (pong m) (ping m))
(print ((lambda (start) (ping 500)) 'first))  ;=> (first 0)
; A function that a built-in calls has the built-in's caller as its own.
(print ((lambda (mine) (call/cc (lambda (k) mine))) 8))   ;=> 8

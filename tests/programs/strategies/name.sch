;; flags: -q --pass name
(define a 10)
(define (add-twenty x) (let ((a 20)) (+ a x)))
(print (add-twenty (+ a 2)))              ;=> 32
((lambda (x) (+ x x)) (print 1))          ;=> 1
                                          ;=> 1
(let ((x (print 2))) (+ x x))             ;=> 2
(define (bump n) (set n (+ n 1)))
((lambda (through) (bump through)) a)
(print a)                                 ;=> 11
; A parameter whose operand is no variable becomes an ordinary one when it is set.
(print ((lambda (n) (bump n) n) (+ 1 1)))  ;=> 3

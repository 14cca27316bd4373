;; flags: -q --pass lazy
(print ((lambda (x) 0) (/ 1 0)))          ;=> 0
((lambda (x) (+ x x)) (print 1))          ;=> 1
(print (let ((x (/ 1 0))) 'delayed))      ;=> delayed
(print (cons 1 (list 2)))                 ;=> (1 2)
(define a 1)
(print ((lambda (x) (set a 2) x) a))      ;=> 2
((lambda (x) (set x 5)) a)
(print a)                                 ;=> 2

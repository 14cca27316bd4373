;; flags: -q
; This file and the others here have the worked examples on parameter passing and scope.
(define (constant x) 0)
(constant (/ 1 0))                        ;!! division by zero
(define cell (var 10))
((lambda (c) (assign c 0)) cell)
(print cell)                              ;=> var<0>
(define a 100)
(define add (let ((a 50) (b 30)) (lambda (c) (+ a (+ b c)))))
(print (let ((b 500)) (add 20)))          ;=> 100
(define add (let ((b 20)) (lambda (c) (+ a (+ b c)))))
(print (let ((a 50) (b 10)) (add (+ a b))))  ;=> 180

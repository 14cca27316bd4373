;; flags: -q --pass reference
(define cell (var 10))
((lambda (c) (assign c 0)) cell)
(print cell)                              ;=> var<0>
(define (bump n) (set n (+ n 1)))
(define (bump-twice n) (bump n) (bump n))
(define x 0)
(bump-twice x)
(bump (+ x 0))
(let ((copy x)) (set copy 9))
(print x)                                 ;=> 2
(print ((lambda (local) (bump-twice local) local) 10))  ;=> 12
((lambda (unused) 0) missing)             ;!! unknown variable `missing`

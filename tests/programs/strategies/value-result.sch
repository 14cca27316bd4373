;; flags: -q --pass value-result
(define g 1)
(define (peek x) (set x (+ x 10)) (print g) x)
(print (peek g))                          ;=> 1
                                          ;=> 11
(print g)                                 ;=> 11
; The copies go back from left to right, so the last wins.
(define (both x y) (set y 2) (set x 1))
(both g g)
(print g)                                 ;=> 2
; A parameter that was never assigned is copied back too.
(define (spoil x) (set g 99))
(spoil g)
(print g)                                 ;=> 2
(both (+ g 0) 7)
(print g)                                 ;=> 2
(define (count-down n steps) (if (= n 0) 0 (begin (set steps (+ steps 1)) (count-down (- n 1) steps))))
(print ((lambda (local) (count-down 1000 local) local) 0))  ;=> 1000
; A call that does not return copies nothing back.
(call/cc (lambda (k) ((lambda (x) (set x 50) (k 0)) g)))
(print g)                                 ;=> 2
((lambda (x) (set x 60) (car x)) g)       ;!! `car`
(print g)                                 ;=> 2

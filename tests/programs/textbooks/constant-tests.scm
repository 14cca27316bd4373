; A constant may be the test of a clause, on the first call as on later ones.
(define (f x) (cond (#f 0) (#\a x)))   ;=> f
(list (f 1) (f 2) (f 3))               ;=> (1 2 3)
(cond (#t 1))                          ;=> 1
(#t 1)                                 ;!! expected a function to call, found #t

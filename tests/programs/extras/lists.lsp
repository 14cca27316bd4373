(define last (l) (if (null? (cdr l)) (car l) (last (cdr l))))  ;=> last
(last '(a b (c)))                         ;=> (c)
(cons T nil)                              ;=> (T)
(if 0 (< 2 1) 1)                          ;=> ()
(set car 1)                               ;=> 1
(car '(2))                                ;=> 2
(lambda (x) x)                            ;!! this language has no `lambda`

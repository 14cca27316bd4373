;; flags: -q --pass name
(define n 0)
(define (tick) (set n (+ n 1)))
(define (twice-each (a eager) b (c need)) (list a a b b c c))
(print (twice-each (tick) (tick) (tick))) ;=> (1 1 2 3 4 4)
(define (assign-each (a value) (b reference) (c copy-restore)) (set a 7) (set b 8) (set c 9) (list x y z))
(define x 1)
(define y 2)
(define z 3)
(print (assign-each x y z))               ;=> (1 8 3)
(print z)                                 ;=> 9
(print ((lambda ((e text)) (let ((x 40)) e)) (+ x 2)))  ;=> 42
(print ((lambda ((unused lazy)) 0) (/ 1 0)))            ;=> 0
(define (f (a refrence)) a)               ;!! refrence
                                          ;!! reference

; One leaves a multiplication waiting at each call. The other leaves nothing.
(define (recursive n) (if (= n 0) 1 (* n (recursive (- n 1)))))
(define (iterative n product) (if (= n 0) product (iterative (- n 1) (* n product))))

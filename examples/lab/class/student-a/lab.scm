(define (double n) (* 2 n))
(define (total l) (if (null? l) 0 (+ (car l) (total (cdr l)))))

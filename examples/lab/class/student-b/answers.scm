(define (double n) (+ n n))
(define (total l) (if (null? (cdr l)) (car l) (+ (car l) (total (cdr l)))))

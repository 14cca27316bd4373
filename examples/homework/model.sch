(define (add-up l sum) (if (null? l) sum (add-up (cdr l) (+ sum (car l)))))
(define (total l) (add-up l 0))
(define (longer a b) (if (< (size a) (size b)) b a))
(define (longest ls) (if (null? (cdr ls)) (car ls) (longer (car ls) (longest (cdr ls)))))

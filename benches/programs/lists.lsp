; Reverses a list of 1,000 elements, 5,000 times.
(define upto (n) (if (= n 0) '() (cons n (upto (- n 1)))))
(define onto (l done) (if (null? l) done (onto (cdr l) (cons (car l) done))))
(define flip (times l) (if (= times 0) l (flip (- times 1) (onto l '()))))
(car (flip 5000 (upto 1000)))

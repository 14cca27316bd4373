; A lazy cons lets a list be endless.
(define (from n) (cons n (from (+ n 1))))
(car (cdr (cdr (from 1))))

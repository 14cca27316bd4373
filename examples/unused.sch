; An operand that is never used need not have a value.
(define (first a b) a)
(first 1 (/ 1 0))

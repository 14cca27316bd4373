; Laziness has a price: sum grows as a chain of thunks, which is unwound at the end.
(define (total n sum) (if (= n 0) sum (total (- n 1) (+ sum n))))
(total 10000 0)

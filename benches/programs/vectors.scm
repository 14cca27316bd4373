; Vectors: the number of ways to make an amount from coins, modulo a prime, in a table.
(define (ways amount coins)
  (let ((table (make-vector (+ amount 1) 0)))
    (vector-set! table 0 1)
    (do ((coin 1 (+ coin 1))) ((> coin coins) (vector-ref table amount))
      (do ((sum coin (+ sum 1))) ((> sum amount))
        (vector-set! table sum (remainder (+ (vector-ref table sum) (vector-ref table (- sum coin))) 1000003))))))
(display (ways 10000 600))

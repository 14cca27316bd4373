; Fractions, floats, strings and a stream, as SICP's exercises use them.
(define (counting n) (cons-stream n (counting (+ n 1))))
(define (area slices)
  (do ((k 0 (+ k 1)) (sum 0. (+ sum (sqrt (- 1 (square (/ k slices))))))) ((= k slices) (/ sum slices))))
(string-append (number->string (area 100000)) " " (number->string (stream-ref (stream-filter odd? (counting 0)) 300000)))

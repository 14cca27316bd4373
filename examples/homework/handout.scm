; 1. Write (last-pair l), the last pair of a list that is not empty.
; 2. Write (mean l) with accumulate, and with no recursion of your own.
; 3. Write (countdown n), which displays n, n - 1, ..., 1, one on each line.
(define (accumulate f start l)
  (if (null? l) start (f (car l) (accumulate f start (cdr l)))))

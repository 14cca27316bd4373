(define (last-pair l)
  (if (null? (cdr l)) l (last-pair (cdr l))))

(define (mean l)
  (/ (accumulate + 0 l) (length l)))

(define (countdown n)
  (cond ((> n 0) (display n) (newline) (countdown (- n 1)))))

(define (last-pair l)
  (if (pair? (cdr l)) (last-pair (cdr l)) l))

(define (ones n l) (if (= n 0) l (ones (- n 1) (cons 1 l))))

(problem total (points 4) (forbid while))
(check-expect (total '()) 0)
(check-expect (total '(1 2 3)) 6)

(problem constant-space (points 2) (max-depth 50))
(check-expect (total (ones 1000 '())) 1000)

(problem longest (points 4) (hidden))
(check-expect (longest '((a) (b c) ())) '(b c))
(check-error (longest '()))

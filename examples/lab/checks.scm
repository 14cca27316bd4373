(problem double (points 2))
(check-expect (double 4) 8)
(check-expect (double 0) 0)

(problem total (points 4))
(check-expect (total '(1 2 3)) 6)
(check-expect (total '()) 0)

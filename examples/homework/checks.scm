(problem ex1 (points 2) (defines last-pair))
(check-expect (last-pair '(a b c)) '(c))
(check-error (last-pair '()))

(problem mean (points 4) (require accumulate) (forbid recursion))
(check-expect (mean '(1 2)) 3/2)
(check-within (mean '(.1 .2 .4)) .2333 .001)

(problem countdown (points 2) (hidden))
(check-output (countdown 3) '(3 2 1))

; while and set: the sum of the greatest common divisors of all pairs below a bound.
(set gcd (lambda (a b rest)
  (begin
    (while (> b 0) (begin (set rest (- a (* b (/ a b)))) (set a b) (set b rest)))
    a)))
(set total (lambda (bound i j sum)
  (begin
    (while (< i bound)
      (begin
        (set j 1)
        (while (< j bound) (begin (set sum (+ sum (gcd i j 0))) (set j (+ j 1))))
        (set i (+ i 1))))
    sum)))
(total 1000 1 1 0)

; Calls: a binomial coefficient, by Pascal's rule.
(set choose (lambda (n k)
  (if (= k 0) 1 (if (= k n) 1 (+ (choose (- n 1) (- k 1)) (choose (- n 1) k))))))
(choose 25 12)

; uScheme's higher-order functions.
(define noise (n seed) (if (= n 0) '() (cons seed (noise (- n 1) (mod (+ (* seed 421) 17) 65521)))))
(define sort (l)
  (if (null? l) l
      (append (sort (filter ((curry >) (car l)) (cdr l))) (cons (car l) (sort (filter ((curry <=) (car l)) (cdr l)))))))
(foldl max 0 (map (lambda (seed) (length (sort (noise 20000 seed)))) '(1 2 3 4 5)))

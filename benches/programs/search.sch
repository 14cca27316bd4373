; Backtracking over a short list: the subsets that have a given sum.
(set subsets (lambda (target l)
  (if (= target 0) 1
    (if (null? l) 0
      (if (> (car l) target) 0
        (+ (subsets (- target (car l)) (cdr l)) (subsets target (cdr l))))))))
(set range (lambda (low high) (if (> low high) '() (cons low (range (+ low 1) high)))))
(subsets 105 (range 1 40))

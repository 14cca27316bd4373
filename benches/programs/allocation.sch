; Allocation, with much that stays live: a persistent search tree of 150,000 keys.
(set node (lambda (key left right) (cons key (cons left right))))
(set insert (lambda (key tree)
  (if (null? tree) (node key '() '())
    (if (< key (car tree))
        (node (car tree) (insert key (car (cdr tree))) (cdr (cdr tree)))
        (node (car tree) (car (cdr tree)) (insert key (cdr (cdr tree))))))))
(set next (lambda (n) (- n (* 2147483647 (/ n 2147483647)))))
(set fill (lambda (count key tree)
  (if (= count 0) tree (fill (- count 1) (next (* key 16807)) (insert key tree)))))
(set depths (lambda (tree depth)
  (if (null? tree) 0
    (+ depth (+ (depths (car (cdr tree)) (+ depth 1)) (depths (cdr (cdr tree)) (+ depth 1)))))))
(depths (fill 150000 123456789 '()) 0)

; Pairs up the elements of two lists.
(define zip (a b)
  (if (null? a) '() (cons (cons (car a) (cons (car b) '())) (zip (cdr a) (cdr b)))))
(zip '(one two) '(1 2))

;;; teaches Cutting off the other answers.
;;; starter
; (cheap L X) should hold only for the first X in the list L that is below 10.
; As it is, backtracking finds the later ones too. The goal ! forbids that.

(infer (cheap (cons X Rest) X) from (less X 10))
(infer (cheap (cons Y Rest) X) from (cheap Rest X))
;;; checks
(check-assert (infer? (cheap (cons 12 (cons 7 (cons 3 nil))) X) (plus X 0 7)))
(check-expect (infer? (cheap (cons 12 (cons 7 (cons 3 nil))) X) (less X 5)) (infer? fail))
;;; hint
Once the first clause has passed its test, the second should never be tried.
;;; solution
(infer (cheap (cons X Rest) X) from (less X 10) !)
(infer (cheap (cons Y Rest) X) from (cheap Rest X))

;;; teaches Programs as data.
;;; starter
; Make (substitute new old x) put new in place of each symbol old, at any depth of x.
; For example, (substitute 2 'n '(* n (+ n 1))) is (* 2 (+ 2 1)).

(define substitute (new old x)
  x)
;;; checks
(check-expect (substitute 2 'n '(* n (+ n 1))) '(* 2 (+ 2 1)))
(check-expect (substitute '(f x) 'x 'x) '(f x))
(check-expect (substitute 1 'a '(b () c)) '(b () c))
;;; hint
If x is a list that is not empty, substitute in both its car and its cdr.
;;; solution
(define substitute (new old x)
  (if (list? x)
      (cons (substitute new old (car x)) (substitute new old (cdr x)))
      (if (= x old) new x)))
;;; wrong
(define substitute (new old x)
  (if (list? x) (cons (if (= (car x) old) new (car x)) (substitute new old (cdr x))) x))

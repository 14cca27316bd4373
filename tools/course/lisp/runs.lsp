;;; teaches Lists, in a language with no lambda.
;;; starter
; Make (squeeze l) drop each atom that is the same as the one after it.
; For example, (squeeze '(a a b a)) is (a b a).

(define squeeze (l)
  l)
;;; checks
(check-expect (squeeze '(a a b a)) '(a b a))
(check-expect (squeeze '()) '())
(check-expect (squeeze '(1 1 1)) '(1))
;;; hint
A list of one element or none is its own answer. Otherwise compare its first two.
;;; solution
(define squeeze (l)
  (if (null? l)
      l
      (if (null? (cdr l))
          l
          (if (= (car l) (car (cdr l)))
              (squeeze (cdr l))
              (cons (car l) (squeeze (cdr l)))))))
;;; wrong
(define squeeze (l) (if (null? l) l (if (null? (cdr l)) l (if (= (car l) (car (cdr l))) (cdr l) l))))

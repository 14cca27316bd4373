;;; teaches Building a list with cons.
;;; starter
; (cons 1 '(2 3)) is (1 2 3).
; Make (interleave a b) take elements from the two lists in turn, and then whatever is left.
; For example, (interleave '(1 2 3) '(x)) is (1 x 2 3).

(define (interleave a b)
  a)
;;; checks
(check-expect (interleave '(1 2 3) '(x)) '(1 x 2 3))
(check-expect (interleave '() '(x y)) '(x y))
(check-expect (interleave '(1 2) '(x y z)) '(1 x 2 y z))
;;; hint
Take the car of a, and then recur with the two lists changing places.
;;; solution
(define (interleave a b)
  (if (null? a) b (cons (car a) (interleave b (cdr a)))))
;;; wrong
(define (interleave a b) (if (null? a) '() (cons (car a) (interleave b (cdr a)))))

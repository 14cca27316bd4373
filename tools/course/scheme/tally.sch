;;; teaches Recursion down a list, with car, cdr and null?.
;;; starter
; '(a b c) is a list. car gives its first element, cdr the rest, and null? tests for '().
; Make (tally x l) count how often the atom x is in l. For example, (tally 'a '(a b a)) is 2.

(define (tally x l)
  0)
;;; checks
(check-expect (tally 'a '(a b a)) 2)
(check-expect (tally 7 '()) 0)
(check-expect (tally 1 '(2 1 1 3 1)) 3)
;;; hint
The empty list has none. Any other has as many as its cdr, and one more if its car is x.
;;; solution
(define (tally x l)
  (cond ((null? l) 0)
        ((= x (car l)) (+ 1 (tally x (cdr l))))
        (else (tally x (cdr l)))))
;;; wrong
(define (tally x l) (cond ((null? l) 0) ((= x (car l)) 1) (else (tally x (cdr l)))))

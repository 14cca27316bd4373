;;; teaches Recursion into both halves of a nested list.
;;; starter
; Make (mirror x) reverse a list and every list inside it. An atom is its own mirror.
; For example, (mirror '(1 (2 3) 4)) is (4 (3 2) 1).

(define (mirror x)
  x)
;;; checks
(check-expect (mirror '(1 (2 3) 4)) '(4 (3 2) 1))
(check-expect (mirror 'a) 'a)
(check-expect (mirror '(((a b) c) ())) '(() (c (b a))))
;;; hint
Move the elements one by one onto a second list, mirroring each as it goes. (list? x) tests for
a list that is not empty.
;;; solution
(define (mirror-onto l done)
  (if (null? l) done (mirror-onto (cdr l) (cons (mirror (car l)) done))))

(define (mirror x)
  (if (list? x) (mirror-onto x '()) x))
;;; wrong
(define (mirror-onto l done) (if (null? l) done (mirror-onto (cdr l) (cons (car l) done))))

;;; teaches Functions that take functions.
;;; starter
; Make (map f l) give the list of (f x) for each x in l, and (keep ok? l) the list of those x
; for which (ok? x) is true. For example, (keep number? '(1 a 2)) is (1 2).

(define (map f l)
  '())

(define (keep ok? l)
  '())
;;; checks
(check-expect (map (lambda (n) (* n 10)) '(1 2 3)) '(10 20 30))
(check-expect (keep number? '(1 a 2)) '(1 2))
(check-expect (map car (keep list? '((a) b (c d)))) '(a c))
;;; hint
A parameter that holds a function is called like any other: (f (car l)).
;;; solution
(define (map f l)
  (if (null? l) '() (cons (f (car l)) (map f (cdr l)))))

(define (keep ok? l)
  (cond ((null? l) '())
        ((ok? (car l)) (cons (car l) (keep ok? (cdr l))))
        (else (keep ok? (cdr l)))))
;;; wrong
(define (keep ok? l) (map ok? l))

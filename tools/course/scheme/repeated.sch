;;; teaches Functions that make functions.
;;; starter
; Make (repeated f n) give a function that applies f to its operand n times.
; For example, ((repeated cdr 2) '(a b c)) is (c).

(define (repeated f n)
  f)
;;; checks
(check-expect ((repeated cdr 2) '(a b c)) '(c))
(check-expect ((repeated cdr 0) '(a b c)) '(a b c))
(check-expect ((repeated (lambda (n) (* n 2)) 10) 1) 1024)
(check-expect (let ((twice (repeated cdr 2))) (twice (twice '(a b c d e)))) '(e))
;;; hint
The result is a (lambda (x) ...), which can see f and n. Applying f no times gives x itself.
;;; solution
(define (repeated f n)
  (lambda (x)
    (if (= n 0) x ((repeated f (- n 1)) (f x)))))
;;; wrong
(define (repeated f n) (lambda (x) (while (> n 0) (begin (set x (f x)) (set n (- n 1)))) x))

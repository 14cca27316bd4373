;;; teaches Two parameters that stand for one variable.
;;; starter
; Predict (experiment) under each strategy, and put your answers in place of the -1s.

(define (bump a b) (set a (+ a 1)) (set b (* b 10)) a)
(define (experiment) (set n 2) (let ((result (bump n n))) (+ result n)))

(set when-eager -1)
(set by-reference -1)
;;; predict when-eager scheme:eager (experiment)
;;; predict by-reference scheme:reference (experiment)
;;; hint
By reference, a, b and n are three names for the same variable.
;;; solution
(define (bump a b) (set a (+ a 1)) (set b (* b 10)) a)
(define (experiment) (set n 2) (let ((result (bump n n))) (+ result n)))

(set when-eager 5)
(set by-reference 60)
;;; wrong
(set by-reference 5)

;;; teaches Value-result against reference.
;;; starter
; By reference, a parameter is the caller's variable. By value-result it is a copy, which goes back to
; that variable when the function returns. Predict (experiment) under each, in place of the -1s.

(define stock 10)
(define (sell shelf count)
  (set shelf (- shelf count))
  (set stock (* stock 2))
  (+ shelf stock))
(define (experiment) (set stock 10) (let ((seen (sell stock 3))) (list seen stock)))

(set by-reference -1)
(set by-value-result -1)
;;; predict by-reference scheme:reference (experiment)
;;; predict by-value-result scheme:value-result (experiment)
;;; hint
Each answer is a list, such as '(1 2). By value-result, shelf and stock are two variables until sell
returns. Then stock gets the value of shelf, whatever it held.
;;; solution
(define stock 10)
(define (sell shelf count)
  (set shelf (- shelf count))
  (set stock (* stock 2))
  (+ shelf stock))
(define (experiment) (set stock 10) (let ((seen (sell stock 3))) (list seen stock)))

(set by-reference '(28 14))
(set by-value-result '(27 7))
;;; wrong
(set by-value-result '(28 14))

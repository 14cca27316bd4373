;;; teaches A program that tells copying from sharing.
;;; starter
; Make (strategy) give the symbol eager, value or reference, according to how it is being run.
; (var x) makes a cell, (assign cell x) changes it, and (deref cell) reads it.

(define (strategy)
  'eager)
;;; checks scheme:eager
(check-expect (strategy) 'eager)
;;; checks scheme:value
(check-expect (strategy) 'value)
;;; checks scheme:reference
(check-expect (strategy) 'reference)
;;; hint
Let a function assign to a cell that it was passed, and also `set` its parameter. Then see which of
the two changes the caller can notice.
;;; solution
(define (strategy)
  (let ((cell (var 'value)))
    ((lambda (c) (assign c 'eager) (set c (var 'reference))) cell)
    (deref cell)))
;;; wrong
(define (strategy) (let ((answer 'eager)) ((lambda (a) (set a 'reference)) answer) answer))

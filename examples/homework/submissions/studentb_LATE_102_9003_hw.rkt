#lang sicp
(define (mean l)
  (/ (accumulate + 0 l) (accumulate (lambda (x n) (+ n 1)) 0 l)))

(define (countdown n)
  (if (> n 0)
      (begin (newline) (display n) (countdown (- n 1)))))

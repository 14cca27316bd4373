;;; teaches Assigning a parameter leaves the caller alone.
;;; starter
; Predict (experiment), and put your answer in place of the -1.

(define (reset n) (set n 0))
(define (experiment)
  (let ((score 5))
    (reset score)
    score))

(set answer -1)
;;; predict answer scheme (experiment)
;;; hint
Each call makes a new frame, with a variable of its own for each parameter.
;;; solution
(define (reset n) (set n 0))
(define (experiment)
  (let ((score 5))
    (reset score)
    score))

(set answer 5)
;;; wrong
(set answer 0)

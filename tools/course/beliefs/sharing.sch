;;; teaches A thunk is evaluated at most once.
;;; starter
; Predict (experiment) when operands are passed by need, and put your answer in place of the -1.

(define (tick) (set ticks (+ ticks 1)))
(define (twice x) (+ x x))
(define (experiment)
  (set ticks 0)
  (+ 0 (twice (twice (tick))))
  ticks)

(set answer -1)
;;; predict answer scheme:need (experiment)
;;; hint
After its first use, a thunk holds its value.
;;; solution
(define (tick) (set ticks (+ ticks 1)))
(define (twice x) (+ x x))
(define (experiment)
  (set ticks 0)
  (+ 0 (twice (twice (tick))))
  ticks)

(set answer 1)
;;; wrong
(set answer 4)

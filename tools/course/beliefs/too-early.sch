;;; teaches A definition cannot use a later one yet.
;;; starter
; Predict (experiment), and put your answer in place of the -1.
; If you think that it is an error, write 'error.

(define (experiment)
  (define area (* side side))
  (define side 3)
  area)

(set answer -1)
;;; predict answer scheme (experiment)
9: a definition could use a later one. They run in order, and each is evaluated at once.
;;; hint
What does side hold at the moment when (* side side) is evaluated?
;;; solution
(define (experiment)
  (define area (* side side))
  (define side 3)
  area)

(set answer 'error)
;;; wrong
(set answer 9)

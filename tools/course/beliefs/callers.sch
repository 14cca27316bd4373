;;; teaches A function does not see its caller's variables.
;;; starter
; Predict (experiment), and put your answer in place of the -1.

(define limit 3)
(define (current-limit) limit)
(define (experiment)
  (let ((limit 5))
    (current-limit)))

(set answer -1)
;;; predict answer scheme (experiment)
;;; hint
Look outwards from where current-limit is written, and not from where it is called.
;;; solution
(define limit 3)
(define (current-limit) limit)
(define (experiment)
  (let ((limit 5))
    (current-limit)))

(set answer 3)
;;; wrong
(set answer 5)

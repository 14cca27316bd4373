;;; teaches Naming a structure does not copy it.
;;; starter
; Predict (experiment), and put your answer in place of the -1.
; (var x) makes a cell, (assign cell x) changes it, and (deref cell) reads it.

(define (experiment)
  (let ((mine (var 5)))
    (let ((yours mine))
      (assign yours 8)
      (deref mine))))

(set answer -1)
;;; predict answer scheme (experiment)
;;; hint
Count the cells. Only var makes one.
;;; solution
(define (experiment)
  (let ((mine (var 5)))
    (let ((yours mine))
      (assign yours 8)
      (deref mine))))

(set answer 8)
;;; wrong
(set answer 5)

;;; teaches A closure keeps variables, and not their values.
;;; starter
; Predict (experiment), and put your answer in place of the -1.

(define (experiment)
  (let ((rate 2))
    (let ((scale (lambda (n) (* rate n))))
      (set rate 7)
      (scale 10))))

(set answer -1)
;;; predict answer scheme (experiment)
20: a closure took a snapshot. It keeps the frame itself, and so sees later assignments.
;;; hint
rate is looked up when scale is called. There is only one rate.
;;; solution
(define (experiment)
  (let ((rate 2))
    (let ((scale (lambda (n) (* rate n))))
      (set rate 7)
      (scale 10))))

(set answer 70)
;;; wrong
(set answer 20)

; Floats: a damped spring, followed in small steps, and the area under its path.
(define (follow steps x speed area)
  (if (= steps 0)
      area
      (let ((pull (- (* -4. x) (* .001 speed))))
        (follow (- steps 1) (+ x (* .0001 speed)) (+ speed (/ pull 10000.)) (+ area (* x x))))))
(display (inexact->exact (round (follow 2000000 1. 0. 0.))))

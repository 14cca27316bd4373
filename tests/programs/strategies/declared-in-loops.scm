;; Parameters with their own strategies, in code that runs often enough to be compiled.
;; flags: -q
(define (thrice f) (f) (f) (f) (newline))
(define (swap! (a reference) (b value-result)) (let ((old a)) (set! a b) (set! b old)))
(thrice (let ((x 1) (v (vector 2))) (lambda () (swap! x (vector-ref v 0)) (display (list x v)))))
;=> (2 #(1))(1 #(2))(2 #(1))
(define (sum (i name) (term name)) (do ((total 0 (+ total term))) ((= i 3) total) (set! i (+ i 1))))
(thrice (lambda () (let ((v (vector 0))) (display (sum (vector-ref v 0) (* 10 (vector-ref v 0)))))))
;=> 606060
; A thunk that is stored unforced may be in any variable.
(define (same (x lazy-memo)) x)
(thrice (lambda () (define y (same (begin (display "b") 1))) (display "a") (display (+ y y))))
;=> ab2ab2ab2

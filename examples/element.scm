; By reference an element is found once, at the call. By name it is found again at each use.
(define (swap! p q) (let ((old p)) (set! p q) (set! q old)))
(define i 1)
(define v (vector 5 2 7))
(begin (swap! i (vector-ref v i)) v)

; Each closure needs only size, but it keeps its whole frame, and so big too.
(use prelude)
(define (measure big) (let ((size (length big))) (lambda () size)))
(define kept (map (lambda (n) (measure (range 0 1000))) (range 0 30)))

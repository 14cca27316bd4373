; Each counter is a closure over a frame of its own.
(define (make-counter count) (lambda () (set count (+ count 1))))
(define tickets (make-counter 0))
(define pages (make-counter 100))
(tickets)
(tickets)
(pages)

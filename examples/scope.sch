; Static scope finds step where next was written. Dynamic scope finds it where next is called.
(define next (let ((step 1)) (lambda (n) (+ n step))))
(define (jump step) (next 100))
(jump 50)

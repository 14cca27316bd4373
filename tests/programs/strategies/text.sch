;; flags: -q --pass text --max-depth 200
(define a 10)
(define (add-twenty x) (let ((a 20)) (+ a x)))
(print (add-twenty (+ a 2)))              ;=> 42
(define x 1)
(add-twenty x)                            ;!! --max-depth

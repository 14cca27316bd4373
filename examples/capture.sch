; By text, an operand's variables mean whatever they mean where it is used.
(define (with-tip amount) (let ((price 3)) (+ amount price)))
(define price 20)
(with-tip (* 2 price))

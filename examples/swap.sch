; Only a parameter that stands for the caller's variable can change it.
(define (swap a b) (let ((old a)) (set a b) (set b old)))
(define x 1)
(define y 2)
(begin (swap x y) (list x y))

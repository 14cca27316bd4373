; By name, each use of a parameter does the work again. By need, it is done once.
(define (square x) (* x x))
(square (square (square (print 2))))

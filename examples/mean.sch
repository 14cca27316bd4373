; The list is made as it is summed, but numbers holds on to its start, to count it afterwards.
(use prelude)
(define (mean numbers) (/ (sum numbers) (length numbers)))
(mean (range 0 20000))

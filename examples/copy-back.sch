; By value-result, level is a copy of tank until fill returns. By reference it is tank itself.
(define tank 0)
(define (fill level) (set level 50) tank)
(list (fill tank) tank)

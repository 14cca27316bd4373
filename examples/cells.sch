; Passing by value copies a cell, so the caller's stays as it was.
(define (empty! cell) (assign cell 0))
(define purse (var 50))
(begin (empty! purse) purse)

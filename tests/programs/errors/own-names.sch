; Advice comes from the dialect, whatever a program defines.
(define (infer e) e)          ;=> infer
(define (a$total) 0)          ;=> a$total
(define (f count) cuont)      ;=> f
(f 1)                         ;!! did you mean `count`?
(+ 1 total)                   ;!! for the symbol itself, write 'total

(3 4)                         ;!! to write data, quote it
(1 + 2)                       ;!! the operator comes first
(if 1 2)                      ;!! needs both branches
(lambda x x)                  ;!! write it as (lambda (param...) body more...)
(lambda (1) 1)                ;!! `lambda` expected a name, found `1`
(set 1 2)                     ;!! write it as (set name expr)
(begin)                       ;!! at least 1 operand, found 0
(+ 'a 1)                      ;!! `+` expected a number, found a
((lambda (x y) x) 1)          ;!! it is defined as (lambda x y)
(let (x) x)                   ;!! a binding (name expr)
(cond 1)                      ;!! a clause (test body...)
(define (1) 1)                ;!! a name
(car ')                       ;!! expected something after `'`
((lambda (count) cuont) 1)    ;!! did you mean `count`?
'alive                        ;=> alive

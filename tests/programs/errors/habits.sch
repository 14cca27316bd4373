#t                            ;!! true is written `T`
#f                            ;!! `nil` or '()
(set! x 1)                    ;!! write (set name expr)
(defun f (x) x)               ;!! write (define name (param...) body)
3.14                          ;!! numbers are integers
(print "hello")               ;!! there are no strings
(+ 1 2 3)                     ;!! (+ (+ a b) c)
(- 5)                         ;!! (- 0 x)
(eq? 1 1)                     ;!! write (= a b)
(quit)                        ;!! without parentheses
(begin (load x))              ;!! only at the top level
(let ([x 1]) x)               ;!! a square bracket is part of a name
(cond [(= 1 1) 2] [else 3])   ;!! a square bracket
(if [< 1 2] 3 4)              ;!! a square bracket
(let loop ((i 0)) i)          ;!! there is no named `let`
(cadr '(1 2))                 ;!! (use prelude)
(cdar '((1)))                 ;!! (cadr l) is (car (cdr l))
(force (delay 1))             ;!! (lambda () e)
(apply + '(1 2))              ;!! write the call out
(modulo -7 2)                 ;!! for the sign of n
(cdr '(x . 3))                ;=> (. 3)
                              ;!! warning: this `.` is an item of the list
                              ;!! (cons 'a 'b)
(define (f x . rest) x)       ;=> f
                              ;!! warning: this `.` is a parameter
(lambda (x . rest) x)         ;=> <closure>
                              ;!! pass the rest as one list
`(a ,b)                       ;=> (a ,b)
                              ;!! unquotes nothing

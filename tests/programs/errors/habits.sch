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

; uScheme's predefined functions see a redefinition.
(val halve (lambda (n) (/ n 2)))       ;=> halve
(map halve '(-3 3 -1 -5 -7))           ;=> (-2 1 -1 -3 -4)
(define revapp (l done) 'mine)         ;=> revapp
(reverse '(1 2))                       ;=> mine
(list2 (symbol? '#t) (if '() car 0))   ;=> (#f <function>)
(record or [args])                     ;=> make-or
                                       ;=> or?
                                       ;=> or-args
(or-args '(make-or 1 2))               ;!! (value-passed-to or-args is-not-a or)
(letrec ([x 1]) x)                     ;!! a name and a `lambda`
(let ([x 1] [x 2]) x)                  ;!! each name once
(cond [#f 1])                          ;!! no question
(lambda (x) x x)                       ;!! expected 2 operands
(check-expect halve halve)             ;!! check failed
                                       ;=> The only test failed.

(define x 'outer)                         ;=> x
(define (f is-defined) (if is-defined (define x 'inner) nil) x)  ;=> f
(list (f T) (f nil) (f T) (f nil) x)      ;=> (inner outer inner outer outer)
((lambda () (define (ping n) (if (= n 0) 'ping (pong (- n 1)))) (define (pong n) (ping n)) (ping 3)))  ;=> ping
(letrec ((early late) (late 1)) early)    ;!! `late` is used before its definition
((lambda (def) (def y 1)) define)         ;!! `y` cannot be defined here

(set choose if)                           ;=> <primitive: if>
(choose nil (/ 1 0) 2)                    ;=> 2
((lambda (store n) (begin (store n 9) n)) set 1)  ;=> 9
((lambda (if) (if 3 4)) *)                ;=> 12
(((lambda (function) (function (x) (+ x 1))) lambda) 4)  ;=> 5
((lambda (bind) (bind ((x 2)) x)) let)    ;=> 2
(call/cc if)                              ;!! `if` expected 3 operands, found 1

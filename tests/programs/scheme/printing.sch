'(1 (a b) ())                 ;=> (1 (a b) ())
`(a 'b)                       ;=> (a (quote b))
(cons 1 (cons 2 3))           ;=> (1 2 . 3)
(list + (lambda (x) x))       ;=> (<primitive: +> <closure>)
(let ((shared '(1))) (list shared shared))  ;=> ((1) (1))
(let ((cell (var 0))) (assign cell (list cell)) cell)  ;=> var<(<cycle>)>
(call/cc (lambda (k) k))      ;=> <continuation>

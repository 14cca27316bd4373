;; flags: --strict
(mod 7 2)                                 ;!! --strict
(lambda () 1 2)                           ;!! a body of one expression
(set list (lambda (x) (cons x '())))      ;=> <closure>
(list 'a)                                 ;=> (a)

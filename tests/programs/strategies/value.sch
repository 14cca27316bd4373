;; flags: --pass value
(define cell (var 10))                    ;=> cell
((lambda (c) (assign c 0)) cell)          ;=> ok
((lambda (l) (assign (car l) 0)) (list cell))  ;=> ok
cell                                      ;=> var<10>
; The copy has the sharing and the cycles of the original.
((lambda (l) (assign (car l) 1) l) (list cell cell))  ;=> (var<1> var<1>)
(assign cell (list cell))                 ;=> ok
((lambda (c) c) cell)                     ;=> var<(<cycle>)>
(let ((c cell)) (assign c 5) cell)        ;=> var<5>

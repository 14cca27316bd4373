(* 2 (call/cc (lambda (k) (+ 100 (k 4)))))  ;=> 8
(list 1 (call/cc (lambda (k) (set back k) 2)) 3)  ;=> (1 2 3)
(back 'again)                             ;=> (1 again 3)
(back 'and-again)                         ;=> (1 and-again 3)
(back)                                    ;!! expected 1 operand, found 0
(define (depth n) (if (= n 0) 0 (+ 1 (call/cc (lambda (k) (depth (- n 1)))))))  ;=> depth
(depth 300)                               ;=> 300
; A jump out of a thunk leaves it ready to be forced again.
(set l (lcons (way-out 1) nil))           ;=> (... ...)
(call/cc (lambda (k) (set way-out k) (car l)))  ;=> 1
(begin (set way-out list) (car l))        ;=> (1)

;; flags: -q --pass need
(define (show x) (display x) (newline))
(define calls 0)
(define (same v) (set! calls (+ calls 1)) v)
; Neither a definition nor a function's return forces a thunk. A primitive does.
(define w (same (same 10)))
(show calls)                              ;=> 1
(show w)                                  ;=> 10
(show calls)                              ;=> 2
; Nor does a sequence.
(define (ignore action) action 'done)
(ignore (same 0))
(show calls)                              ;=> 2
; A test does, and so does the operator's position.
((lambda (test f) (if test (f 1 2) 0)) (same #t) (same +))
(show calls)                              ;=> 4
; A variable that is an operand is read only when it is needed.
(define (late x) (let ((get ((lambda (y) (lambda () y)) x))) (procedure? get) (set! x 2) (get)))
(show (late 1))                           ;=> 2

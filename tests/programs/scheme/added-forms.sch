(define x 1)                              ;=> x
(define (f a) (print a) (+ a x))          ;=> f
(define g (a) (f a))                      ;=> g
(g 2)                                     ;=> 2
                                          ;=> 3
(let ((x 2) (y x)) (list x y))            ;=> (2 1)
(let* ((x 2) (y x)) (list x y))           ;=> (2 2)
(letrec ((down (lambda (n) (if (= n 0) 'end (down (- n 1)))))) (down 3))  ;=> end
(list (cond) (cond (nil 1)) (cond (7)) (cond (nil 1) (else 2 3)))  ;=> (() () 7 3)
(list (and) (and 1 2) (and nil (car 1)) (or) (or nil 3) (or 4 (car 1)))  ;=> (T 2 () () 3 4)
(list (not 0) (mod -7 2) (<= 1 1) (>= 1 2) (quote (a)))  ;=> (() -1 T () (a))
(error 'bad '(1 2))                       ;!! bad (1 2)

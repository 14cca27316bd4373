;; The corners of the derived forms, after section 4.2 of R5RS.
;; flags: -q
(define (show x) (write x) (newline))

; case
(show (list (case 1 ((1) => (lambda (v) (+ v 1))) (else 0)) (case 5 ((1) 1) (else => -)) (case 'a ('a 1) (else 0))))
;=> (2 -5 1)
(show (list (case 'quote ('a 1) (else 0)) (case 2. ((2) 'exact) ((2.) 'inexact)) (case '() ((()) 1) (else 0)) (case 1 (() 0) (else 1))))
;=> (1 inexact 1 1)
(show (list (case #\a ((#\a) 1)) (case "a" (("a") 1) (else 0)) (let ((=> #f)) (cond (#t => 'kept)))))
;=> (1 0 kept)

; Quasiquotation.
(show (let ((u 5) (l '(2 3))) (list `(1 ,@u) `(,@l . 4) `(1 . ,u) `#(1 ,@l) `(,@'() ,@l ,@l) `(1 ',u) `((,@l)))))
;=> ((1 . 5) (2 3 . 4) (1 . 5) #(1 2 3) (2 3 2 3) (1 (quote 5)) ((2 3)))
(show (let ((l '(2 3))) (list (eq? l (cdr `(1 ,@l))) (equal? `(a `(b ,(c ,@l) ,,@l)) '(a `(b ,(c 2 3) (unquote 2 3)))))))
;=> (#t #t)
(show (let ((x 'y)) (equal? `(a `(b ,@,x ,',x)) '(a `(b ,@y ,'y)))))
;=> #t

; A promise that forces itself keeps the first value that it gets.
(show (letrec ((n 0) (p (delay (begin (set! n (+ n 1)) (if (> n 3) n (+ 10 (force p))))))) (list (force p) (force p) n)))
;=> (4 4 4)
(show (letrec ((once #f) (s (cons-stream 1 (if once 'inner (begin (set! once #t) (stream-cdr s) 'outer))))) (stream-cdr s)))
;=> inner

; Definitions in a body.
(show ((lambda () (define ((add a) b) (+ a b)) (define (((f a) . b) c) (list a b c)) (list ((add 1) 2) (((f 1) 2 3) 4)))))
;=> (3 (1 (2 3) 4))

; One that never stops forcing itself is an error.
(define endless (delay (force endless)))
(force endless)
;!! its own value

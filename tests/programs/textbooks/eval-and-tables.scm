;; What the book's evaluators and its exercises use.
;; flags: -q
(define (show x) (write x) (newline))

; eval
(show (let ((car cdr)) (eval (list 'car ''(1 2)) user-initial-environment)))
;=> 1
(show (begin (eval '(define (twice . l) (append l l)) system-global-environment) (eval '(twice "a" 1/2 '#(b) #\c) user-initial-environment)))
;=> ("a" 1/2 #(b) #\c "a" 1/2 #(b) #\c)

; What is quoted, or stands for itself, is not copied. MIT Scheme gives the same.
(define (run . parts) (eval parts user-initial-environment))
(define shared (list 1 2))
(run 'set-car! (list 'quote shared) 9)
(show (cons shared (map (lambda (x) (eq? x (run 'begin (list 'quote x)))) (list shared "s" (vector 1) car))))
;=> ((9 2) #t #t #t #t)
(define later (run 'lambda '() (list 'quasiquote (list 'a (list 'quote '(unquote (+ 1 2))) (list 'unquote (list 'quote shared))))))
(show (list (run + 1 2.5) (later) (eq? shared (caddr (later)))))
;=> (3.5 (a (quote 3) (9 2)) #t)

; Streams and tables.
(show (list (stream->list (stream-tail (list->stream '(1 2 3)) 1)) (stream->list (list->stream '(1 2 3)) 2) (third '(1 2 3))))
;=> ((2 3) (1 2) 3)
(define pairs (make-equal-hash-table))
(do ((i 0 (+ i 1))) ((= i 40)) (hash-table-update!/default pairs (list (modulo i 20) "k") 1+ 0))
(hash-table-delete! pairs '(3 "k"))
(show (list (hash-table-size pairs) (hash-table-ref pairs '(7 "k")) (hash-table-ref pairs '(3 "k") (lambda () 'gone))))
;=> (19 2 gone)
(show (list (hash-table-ref pairs '(7 "k") #f -) (hash-table-ref pairs 0 (lambda () 5) -) (hash-table-ref pairs '(7 "k") #f #f)))
;=> (-2 5 2)
(define same (make-strong-eqv-hash-table))
(define key (list 1))
(hash-table-set! same key 1)
(hash-table-set! same 2.5 2)
(show (map (lambda (k) (hash-table-ref/default same k 0)) (list key (list 1) 2.5 5/2)))
;=> (1 0 2 0)

; A cycle can be a key.
(set-cdr! key key)
(hash-table-set! pairs key 'ring)
(show (hash-table-ref pairs key))
;=> ring
(hash-table-ref same 2.5 #f - 'extra)
;!! `hash-table-ref` was given too many operands
(hash-table-ref same 'absent)
;!! has no key

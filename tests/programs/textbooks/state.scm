;; In the manner of SICP 3.1 to 3.5: local state, mutable and cyclic lists, interleaving, and streams.
;; flags: -q
(define (show x) (write x) (newline))
(define (make-turnstile)
  (define passed 0)
  (lambda (message) (when (eq? message 'push) (set! passed (+ passed 1))) passed))
(define gate (make-turnstile))
(gate 'push)
(show (list (gate 'push) ((make-turnstile) 'read)))               ;=> (2 0)
(define (tangle)
  (let ((a (list 1 2)) (b (list 1 2)))
    (set-car! a b) (set-car! b a) (set-cdr! (cdr a) a) (set-cdr! (cdr b) a) a))
(show (tangle))                                                   ;=> ((<cycle> 2 . <cycle>) 2 . <cycle>)
(show (list (equal? (tangle) (tangle)) (list? (tangle))))         ;=> (#t #f)
(define slots (make-vector 2 0))
(vector-set! slots 1 slots)
(show slots)                                                      ;=> #(0 <cycle>)
(define (run-in-turn a b) (unless (null? a) ((car a)) (run-in-turn b (cdr a))))
(define stock 10)
(define (taker) (let ((seen 0)) (list (lambda () (set! seen stock)) (lambda () (set! stock (- seen 1))))))
(run-in-turn (taker) (taker))
(show stock)                                                      ;=> 9
(define (counting n) (cons-stream n (counting (+ n 1))))
(define triangles (cons-stream 1 (stream-map + triangles (counting 2))))
(show (stream-ref triangles 3))                                   ;=> 10
(show triangles)                                                  ;=> {1 3 6 10 ...}
(length (tangle))                                                 ;!! expected a list
(make-string 99999999999 #\a)                                     ;!! out of memory
(make-vector 999999999)                                           ;!! out of memory

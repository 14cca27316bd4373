;; In the manner of SICP 2.1 to 2.5: trees, sequences, symbols, and a table of operations.
;; flags: -q
#lang sicp
#| A comment #| may nest |#
   and run on. |#
(define (show x) (write x) (newline))
(define (leaves tree) (cond ((null? tree) nil) ((pair? tree) (apply append (map leaves tree))) (else (list tree))))
(show (leaves '(1 (2 [3]) "four" #\5)))                           ;=> (1 2 3 "four" #\5)
(define (simplify e)
  (case (and (pair? e) (car e))
    ((not) (if (and (pair? (cadr e)) (eq? (caadr e) 'not)) (simplify (cadadr e)) e))
    ((and or) `(,(car e) ,@(map simplify (cdr e))))
    (else e)))
(show (simplify '(and (not (not p)) (or q))))                     ;=> (and p (or q))
(define table '())
(define (put! key method) (set! table (cons (cons key method) table)))
(define (dispatch name . args)
  (cond ((assoc (cons name (map car args)) table) => (lambda (entry) (apply (cdr entry) (map cdr args))))
        (else (error "No method:" name (map car args)))))
(put! '(add feet inches) (lambda (f i) (cons 'inches (+ (* 12 f) i))))
(show (dispatch 'add '(feet . 2) '(inches . 1/2)))                ;=> (inches . 49/2)
(dispatch 'add '(feet . 1))                                       ;!! No method: add (feet)
(define (reverse l) 'mine)
(show (fold-right cons '(3) '(1 2)))                              ;=> (1 2 3)
(show `(a #(1 ,(+ 1 1)) . ,(string-append "two
" "lines")))                                                      ;=> (a #(1 2) . "two\nlines")
(define-syntax swap 1)                                            ;!! macros are left out
(set! unbound 1)                                                  ;!! unknown variable
'.                                                                ;!! a `.` must stand just before the last item

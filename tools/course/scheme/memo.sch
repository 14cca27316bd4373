;;; teaches Remembering results in a closure.
;;; starter
; Make (memo f) give a function that answers as f does, for a number or a symbol,
; but calls f only once for each different operand.

(define (memo f)
  f)
;;; checks
(set times-called 0)
(set doubled (memo (lambda (n) (set times-called (+ times-called 1)) (* 2 n))))
(check-expect (list (doubled 4) (doubled 5) (doubled 4) (doubled 5)) '(8 10 8 10))
(check-expect times-called 2)
(check-expect ((memo (lambda (n) (* 3 n))) 4) 12)
(set times-asked 0)
(set never (memo (lambda (x) (set times-asked (+ times-asked 1)) '())))
(check-expect (list (never 'a) (never 'a) times-asked) '(() () 1))
;;; hint
Bind a list of (operand . result) pairs with `let`, outside the lambda, and add to it with `set`.
;;; solution
(define (find-pair key pairs)
  (cond ((null? pairs) '())
        ((= key (car (car pairs))) (car pairs))
        (else (find-pair key (cdr pairs)))))

(define (memo f)
  (let ((known '()))
    (lambda (x)
      (cdr (or (find-pair x known)
               (let ((pair (cons x (f x))))
                 (set known (cons pair known))
                 pair))))))
;;; wrong
(define (memo f)
  (let ((known '()))
    (lambda (x)
      (let ((pair (find-pair x known)))
        (or (and pair (cdr pair)) (cdr (car (set known (cons (cons x (f x)) known)))))))))

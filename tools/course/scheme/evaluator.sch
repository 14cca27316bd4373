;;; teaches An evaluator of your own, with an environment.
;;; starter
; An expression is a number, a name, (+ a b), (* a b), or (with name value body).
; The environment is a list of pairs, innermost first. Make each with (cons name number): a pair
; prints as (x . 3), but '(x . 3) is read as a list of three.
; Finish value-of. For example, (value-of '(with x 3 (* x x)) '()) is 9.

(define (second l) (car (cdr l)))
(define (third l) (second (cdr l)))
(define (fourth l) (third (cdr l)))

(define (value-of expr env)
  (cond ((number? expr) expr)
        (else (error 'not-written-yet expr))))
;;; checks
(check-expect (value-of '(+ 1 (* 2 3)) '()) 7)
(check-expect (value-of 'y (list (cons 'x 1) (cons 'y 2))) 2)
(check-expect (value-of '(with x 3 (* x x)) '()) 9)
(check-expect (value-of '(with x 1 (+ (with x (+ x 10) x) x)) '()) 12)
(check-error (value-of 'z '()))
;;; hint
`with` evaluates its value in the old environment, and its body in one with a new pair in front.
;;; solution
(define (second l) (car (cdr l)))
(define (third l) (second (cdr l)))
(define (fourth l) (third (cdr l)))

(define (look-up name env)
  (cond ((null? env) (error 'unknown name))
        ((= name (car (car env))) (cdr (car env)))
        (else (look-up name (cdr env)))))

(define (value-of expr env)
  (define (part which) (value-of (which expr) env))
  (cond ((number? expr) expr)
        ((symbol? expr) (look-up expr env))
        ((= (car expr) '+) (+ (part second) (part third)))
        ((= (car expr) '*) (* (part second) (part third)))
        (else (value-of (fourth expr) (cons (cons (second expr) (part third)) env)))))
;;; wrong
(define (look-up name env)
  (cond ((null? env) 0) ((= name (car (car env))) (cdr (car env))) (else (look-up name (cdr env)))))

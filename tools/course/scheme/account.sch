;;; teaches A closure that keeps state of its own.
;;; starter
; (open-account balance) gives a function that adds an amount and gives the new balance.
; This version keeps every account's money in one global. Give each account its own.
; To see why: kamin scheme account.sch -e '(set a (open-account 5))' --diagram account.svg

(define (open-account balance)
  (set money balance)
  (lambda (amount) (set money (+ money amount))))
;;; checks
(set first-account (open-account 100))
(set second-account (open-account 5))
(check-expect (first-account 20) 120)
(check-expect (second-account 1) 6)
(check-expect (first-account -50) 70)
;;; hint
Each call of open-account makes a new frame, and `set` can change the parameter in it.
;;; solution
(define (open-account balance)
  (lambda (amount) (set balance (+ balance amount))))
;;; wrong
(define (open-account balance) (lambda (amount) (+ balance amount)))

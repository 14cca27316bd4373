;;; teaches The one operand that must be lazy.
;;; starter
; (split 12 2 3 3) should give none, but it fails. This finds the one operand that is at fault:
;   kamin compare --with scheme,scheme:need one-lazy.sch -e "(split 12 2 3 3)"
; A parameter can name its own strategy, as in (define (f a (b need)) ...). Mend payout in that way.
; Its other operands must still be evaluated before the call, and none of them twice.

(define (payout pot people each)
  (if (= people 0) 'none (list each (- pot (* each people)))))
(define (split pot fee people absent)
  (payout (- pot fee) (- people absent) (/ (- pot fee) (- people absent))))
;;; checks
(set seen nil)
(define (see value) (set seen (cons value seen)) value)
(define (order thunk) (set seen nil) (thunk) seen)
(check-expect (split 12 2 3 3) 'none)
(check-expect (split 16 2 5 1) '(3 2))
(check-expect (payout 5 0 (/ 5 0)) 'none)
(check-expect (order (lambda () (payout (see 7) (see 0) (see 9)))) '(0 7))
(check-expect (order (lambda () (payout (see 7) (see 2) (see 3)))) '(3 2 7))
;;; hint
The explanation names the operand. Find the parameter that it goes to. By name, that operand would be
evaluated at each use.
;;; solution
(define (payout pot people (each need))
  (if (= people 0) 'none (list each (- pot (* each people)))))
(define (split pot fee people absent)
  (payout (- pot fee) (- people absent) (/ (- pot fee) (- people absent))))
;;; wrong
(define (payout (pot need) (people need) (each need))
  (if (= people 0) 'none (list each (- pot (* each people)))))
;;; wrong
(define (payout pot people (each name))
  (if (= people 0) 'none (list each (- pot (* each people)))))

;;; teaches How often each strategy evaluates an operand.
;;; starter
; (experiment) gives the number of times that tick has run. Predict it for each strategy, and
; put your answers in place of the -1s. Only then look:
;   kamin compare --all predict-count.sch -e "(experiment)"

(define (tick) (set ticks (+ ticks 1)))
(define (use a b c) (+ a (+ a (+ a b))))
(define (experiment) (set ticks 0) (use (tick) (tick) (tick)) ticks)

(set when-eager -1)
(set by-name -1)
(set by-need -1)
;;; predict when-eager scheme:eager (experiment)
;;; predict by-name scheme:name (experiment)
;;; predict by-need scheme:need (experiment)
;;; hint
Eager counts operands, by name counts uses, and by need counts the operands that are used at all.
;;; solution
(define (tick) (set ticks (+ ticks 1)))
(define (use a b c) (+ a (+ a (+ a b))))
(define (experiment) (set ticks 0) (use (tick) (tick) (tick)) ticks)

(set when-eager 3)
(set by-name 4)
(set by-need 2)
;;; wrong
(set by-name (experiment))
;;; wrong
(define (experiment) 0)
(set by-need 0)

;;; teaches Extending a method through super.
;;; starter
; A Capped is a Meter that never goes past 100. Override add: so that it cuts the amount down
; if need be, and then leaves the adding to Meter, with (add: super amount).

(class Meter Object (level uses)
  (define level () level)
  (define uses () uses)
  (define add: (amount) (begin (set uses (+ uses 1)) (set level (+ level amount)) self)))

(class Capped Meter ())
;;; checks
(check-expect (level (add: (add: (new Capped) 70) 70)) 100)
(check-expect (level (add: (new Capped) 30)) 30)
(check-expect (uses (add: (add: (new Capped) 70) 70)) 2)
;;; hint
A send to self would find your own add: again. A send to super starts looking in Meter.
;;; solution
(class Meter Object (level uses)
  (define level () level)
  (define uses () uses)
  (define add: (amount) (begin (set uses (+ uses 1)) (set level (+ level amount)) self)))

(class Capped Meter ()
  (define add: (amount)
    (add: super (if (> (+ level amount) 100) (- 100 level) amount))))
;;; wrong
(class Capped Meter ()
  (define add: (amount) (begin (set level (if (> (+ level amount) 100) 100 (+ level amount))) self)))

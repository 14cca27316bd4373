;;; teaches A loop written as a function, by name.
;;; starter
; Here operands are passed by name. Make (largest i low high term) give the largest value that term
; takes as the variable i goes from low to high.
; For example, (largest k 0 10 (* k (- 10 k))) is 25.

(define (largest i low high term)
  term)
;;; checks scheme:name
(set k 0)
(set j 0)
(check-expect (largest k 0 10 (* k (- 10 k))) 25)
(check-expect (largest k 3 5 (- 0 k)) -3)
(check-expect (largest j 1 3 (largest k 1 4 (* j k))) 12)
;;; hint
(set i ...) changes the caller's variable, and each use of term evaluates it again. `let` keeps a value.
;;; solution
(define (largest i low high term)
  (set i low)
  (let ((best term))
    (while (< i high)
      (begin
        (set i (+ i 1))
        (let ((next term))
          (if (> next best) (set best next) best))))
    best))
;;; wrong
(define (largest i low high term) (set i high) term)

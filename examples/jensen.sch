; Jensen's device: by name, term is evaluated afresh for each value of i.
(define (sum i last term)
  (let ((total 0))
    (set i 1)
    (while (<= i last)
      (begin (set total (+ total term)) (set i (+ i 1))))
    total))
(define k 0)
(sum k 4 (* k k))

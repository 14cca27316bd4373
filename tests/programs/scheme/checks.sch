;; flags: -q
(check-expect (twice 2) 4)
(check-expect (list 1 (var 2)) (lcons 1 (list (var 2))))
(check-expect (* 99999999999 99999999999) 9999999999800000000001)
(check-assert (twice 0))
(check-error (twice 'a))
(define (twice n) (* 2 n))
(set check-expect 0)
;=> All 5 tests passed.

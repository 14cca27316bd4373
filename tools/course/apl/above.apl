;;; teaches Selecting with a mask, and no loop.
;;; starter
; (> v 3) is a vector of 1s and 0s, and (compress mask v) keeps the elements under the 1s.
; Make (above-mean v) give the elements of v that are greater than its mean.

(define above-mean (v)
  v)
;;; checks
(check-expect (above-mean '(1 9 2 8)) '(9 8))
(check-expect (above-mean '(4 4)) '())
(check-expect (above-mean (indx 5)) '(4 5))
;;; hint
(+/ v) is the sum, and (shape v) the length.
;;; solution
(define above-mean (v)
  (compress (> (* v (shape v)) (+/ v)) v))
;;; wrong
(define above-mean (v) (compress (- 1 (< (* v (shape v)) (+/ v))) v))

;;; teaches Building a matrix from its rows and columns.
;;; starter
; Make (times-table n) give the n by n matrix whose element in row i and column j is i times j.

(define times-table (n)
  (restruct (cat n n) 0))
;;; checks
(check-expect (times-table 2) (restruct '(2 2) '(1 2 2 4)))
(check-expect (+/ (times-table 4)) '(10 20 30 40))
;;; hint
Fill a matrix with (indx n), so that every row is the same, and multiply it by its transpose.
;;; solution
(define times-own-transpose (m) (* m (trans m)))

(define times-table (n)
  (times-own-transpose (restruct (cat n n) (indx n))))
;;; wrong
(define times-own-transpose (m) (* m m))

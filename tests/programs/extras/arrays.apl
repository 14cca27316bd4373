;; flags: -q
(set m (restruct '(2 3) (indx 6)))
(print (trans m))                         ;=>      1      4
                                          ;=>      2      5
                                          ;=>      3      6
(check-expect (+ '(1 2) 10) '(11 12))
(check-expect (* '(2) m) (+ m m))
(check-expect (-/ m) '(2 5))
(check-expect (// '(100 10 2)) 20)
(check-expect (*/ '()) 0)
(check-expect (cat (or '(0 1 2) 0) (and '(1 1) '(1 0))) '(0 1 0 1 0))
(check-expect (compress '(0 1) m) (restruct '(1 3) '(4 5 6)))
(check-expect ([] '(7 8 9) '(3 1)) '(9 7))
(check-expect ([] (ravel m) 2) '(2))
(check-expect (cat (shape m) (shape 5)) '(2 3))
(check-expect (if '(1 0) (if 2 3 4) 5) 4)
(check-expect (while '(0 1) 0) '(0 1))
;=> All 12 tests passed.

; The three rules: lcons evaluates nothing, nil takes the first clause, and a pair is forced head first.
(set l (lcons (print 'head) (print '())))               ;=> (... ...)
(match '() (nil 'empty) ((y :: z) (/ 1 0)))             ;=> empty
(match l (nil 'empty) ((y :: z) (print 'body) (list y z)))  ;=> head
                                                        ;=> ()
                                                        ;=> body
                                                        ;=> (head ())
(match l (nil 'empty) ((y :: z) y))                     ;=> head
; The halves are evaluated where the lcons was, and the body where the match is.
(let ((m (let ((x 1)) (lcons x nil))) (x 2)) (match m (nil 0) ((y :: z) (list x y))))  ;=> (2 1)
(match '(1 2) (nil 0) ((y :: z) z))                     ;=> (2)
(car (lcons 1 (/ 1 0)))                                 ;=> 1
(cdr (lcons (/ 1 0) 2))                                 ;=> 2
(match 5 (nil 0) ((y :: z) z))                          ;!! `match` expected a list, found 5
(match nil (nil 0) ((y z) z))                           ;!! a clause ((head :: tail) body)

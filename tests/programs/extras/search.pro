(infer (in X (cons X L)))
(infer (in X (cons Y L)) from (in X L))
(infer (same X X))
(infer? (in N (cons 1 (cons 2 nil))) (print N) (less 1 N))  ;=> 1
                                          ;=> 2
                                          ;=> Satisfied
(infer? (same X (f X)))                   ;=> Not satisfied
(infer? (in a L) (print L))               ;=> (cons a L1)
                                          ;=> Satisfied
(infer? (print) (in a L) (print L Free))  ;=>
                                          ;=> (cons a L2) Free
                                          ;=> Satisfied
(infer? (plus 9223372036854775807 1 N) (minus N 1 M) (less M N) (print N M))  ;=> 9223372036854775808 9223372036854775807
                                          ;=> Satisfied
(infer? (plus X 1 2))                     ;=> Not satisfied
(infer? (plus 1 2))                       ;!! `plus` expected 3 operands, found 2
(infer (p) if q)                          ;!! `from` after the head
(same a a)                                ;!! (infer? (p X)) to ask

(define (map f l) 'mine)      ;=> map
(define (foldl' f z l) 0)     ;=> foldl'
(use prelude)
(define (cons a b) 'broken)   ;=> cons
(map 1 2)                     ;=> mine
(list (length '(a b c)) (sum (range 1 5)) (reverse (append '(1) '(2 3))))  ;=> (3 10 (3 2 1))
(list (foldl - 0 '(1 2)) (foldr - 0 '(1 2)) (filter even? (range -2 3)))   ;=> (-3 -1 (-2 0 2))
(list (take 2 '(1 2 3)) (take 5 '(1)) (drop 2 '(1 2 3)) (drop 5 '(1)))     ;=> ((1 2) (1) (3) ())
(list (take-while odd? '(1 -3 4 5)) (drop-while odd? '(1 4 5)))            ;=> ((1 -3) (4 5))
(list (nth 1 '(a b)) (zip-with * '(1 2 3) '(4 5)) (range 3 3))             ;=> (b (4 10) ())
(list (equal? '(1 (a)) '(1 (a))) (equal? '(1) '(1 2)) (equal? '(1) 1))     ;=> (T () ())
(list (member? '(b) '(a (b))) (member? 'c '(a)) (assoc 'b '((a 1) (b 2))) (assoc 'c nil)) ;=> (T () (b 2) ())
(list (abs -2) (min 1 2) (max 1 2) (zero? 0) ((compose abs car) '(-7)))    ;=> (2 1 2 T 7)
(list (cadr '(1 2 3)) (cddr '(1 2 3)) (caddr '(1 2 3)))                    ;=> (2 (3) 3)
(nth 2 '(a b))                ;!! nth found no such item
                              ;!! prelude.sch:15:1
                              ;!! inside a library
push                          ;!! unknown variable `push`

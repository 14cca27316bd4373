;; flags: -q
(define (down n) (if (= n 0) (car n) (+ 1 (down (- n 1)))))
(set start (lambda () (list (down 40))))
(print (start))               ;!! in `down`, at chain.sch:2:30
                              ;!! in `down`, at chain.sch:2:43, 40 times
                              ;!! in `start`, at chain.sch:3:29
                              ;!! at the top level, at chain.sch:4:8
(define (ping n) (if (= n 0) (car n) (+ 1 (pong n))))
(define (pong n) (+ 1 (ping (- n 1))))
(ping 40)                     ;!! … 72 more …

;; flags: -q --max-steps 1000
(check-expect 1)                          ;!! write it as (check-expect expr expected)
(check-expect (+ 1 2) (* 2 2))            ;!! failed-checks.sch:3:1
                                          ;!! expected: 4
                                          ;!! found: 3
(check-assert nil)                        ;!! expected: a true value
(check-error 5)                           ;!! expected: an error
(check-expect (car 1) 1)                  ;!! check failed: `car` expected
(check-error (while T 0))                 ;!! --max-steps
(check-assert T)
quit
;=> 1 of 6 tests passed.

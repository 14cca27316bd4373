;; Numbers, after section 6.2 of R5RS.
;; flags: -q
(define (show x) (write x) (newline))

; An exact number is compared with a float as the fraction that the float is.
(show (list (= 9007199254740993 9007199254740992.) (< 9007199254740992. 9007199254740993) (= .1 1/10) (= .5 1/2)))
;=> (#f #t #f #t)
(show (list (< 1/3 .3333333333333333) (> 1/3 .3333333333333333) (<= 1 1. 1) (>= 1/10 .1)))
;=> (#f #t #t #f)
(show (list (< (expt 10 400) +inf.0) (= (expt 10 400) +inf.0) (> (- (expt 10 400)) -inf.0) (> (/ (expt 10 400)) 0.)))
;=> (#t #f #t #t)
(show (list (eqv? 0. -0.) (= 0. -0.) (eqv? 1 1.) (equal? 2.5 2.5) (eqv? 1/2 2/4) (= +nan.0 +nan.0) (< 1 +nan.0)))
;=> (#f #t #f #t #t #f #f)
(show (list (max 1 2.) (max 3 2.) (min 1/2 .75) (abs -0.) (abs -7/2) (- 0.)))
;=> (2. 3. .5 0. 7/2 -0.)

; Powers and roots, also beyond the range of floats.
(show (list (> (expt 2. -1030) 0) (expt 2. -1022) (expt 2. 1023) (expt 2. 1024) (expt 10. -5)))
;=> (#t 2.2250738585072014e-308 8.98846567431158e307 +inf.0 .00001)
(show (list (expt 1.1 10) (expt -1. (+ (expt 2 70) 1)) (expt -1 (expt 10 30)) (expt 0 0) (expt 0. 0) (expt 2/3 -2)))
;=> (2.593742460100002 -1. 1 1 1 9/4)
(show (list (expt 4 1/2) (expt 8 1/3) (expt 2 .5) (expt 0 2.5) (expt 4. 1/2)))
;=> (2 2 1.4142135623730951 0 2.)
(show (list (sqrt 16) (sqrt 1/4) (sqrt 2) (sqrt 16.) (= (sqrt (expt 10 400)) (expt 10 200)) (sqrt (+ (expt 10 400) 1))))
;=> (4 1/2 1.4142135623730951 4. #t 1e200)
(show (list (log 1) (round (log (expt 10 400))) (exp 0) (sin 0) (atan 0 1) (atan 1 1)))
;=> (0 921. 1 0 0 .7853981633974483)

; Between exact and inexact.
(show (list (inexact->exact .1) (exact->inexact 1/3) (exact 1e18) (inexact (/ (expt 10 400) (+ (expt 10 399) 1)))))
;=> (3602879701896397/36028797018963968 .3333333333333333 1000000000000000000 10.)
(show (list (round 5/2) (round 7/2) (round -2.5) (floor -7/2) (ceiling -7/2) (truncate -3.7) (numerator .75) (denominator .75)))
;=> (2 4 -2. -4 -3 -3. 3. 4.)
(show (list (quotient 7. 2) (remainder -7 2.) (modulo -7 2) (gcd) (gcd 0 -4) (gcd 4. 6) (lcm 4 -6) (lcm)))
;=> (3. -1. 1 0 4 2. 12 1)
(show (list (integer? 2.) (integer? +inf.0) (rational? .5) (rational? +nan.0) (* 0 2.5)))
;=> (#t #f #t #f 0)

; Fractions are kept in lowest terms.
(show (list (+ 1/6 1/3) (- 1/2 1/2) (* 2/3 3/2) (/ -1/2 -1/4) (/ 3 -6) (* 0 5/7) (+ 5/6 -1/6)))
;=> (1/2 0 1 2 -1/2 0 2/3)

; Numerals.
(show (list #e2.5 #i1/4 #x-ff #b101/11 #e#x10 #x#i10 #o17 #d10 #e1e3 #e1.5e-2 1E2 -.5e1 +5 1.e1))
;=> (5/2 .25 -255 5/3 16 16. 15 10 1000 3/200 100. -5. 5 10.)
(show (map string->number '("1/0" "." "-" "1e" "e1" "1.2.3" "#b2" "#e#e1" "+-1" "1/2/3" "1_0" "inf" "" "1/-2")))
;=> (#f #f #f #f #f #f #f #f #f #f #f #f #f #f)
(show (list (string->number "ff" 16) (string->number "#d10" 16) (string->number "1e2" 16) (string->number "-inf.0")))
;=> (255 10 482 -inf.0)
(show (list (number->string 5/8 2) (number->string -255 16) (number->string .5 2) (number->string 1e21) (number->string 1e-7)))
;=> ("101/1000" "-ff" ".1" "1e21" ".0000001")

; A long sum stays in lowest terms.
(show (do ((i 1 (+ i 1)) (sum 0 (+ sum (/ 1 (* i (+ i 1)))))) ((> i 200) sum)))
;=> 200/201
(expt 0 -7/3)
;!! division by zero
(expt 0. -1)
;!! division by zero
(expt 0 -2.5)
;!! division by zero

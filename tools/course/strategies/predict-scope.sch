;;; teaches Which binding a free variable finds.
;;; starter
; Predict (experiment) under each scope rule, and put your answers in place of the -1s.

(set rate 2)
(define (scaled n) (* rate n))
(define (at-rate rate) (+ rate (scaled 10)))
(define (experiment) (+ (at-rate 5) (scaled 100)))

(set when-static -1)
(set when-dynamic -1)
;;; predict when-static scheme:static (experiment)
;;; predict when-dynamic scheme:dynamic (experiment)
;;; hint
Under dynamic scope, scaled sees the parameter of at-rate, but only while at-rate is running.
;;; solution
(set rate 2)
(define (scaled n) (* rate n))
(define (at-rate rate) (+ rate (scaled 10)))
(define (experiment) (+ (at-rate 5) (scaled 100)))

(set when-static 225)
(set when-dynamic 255)
;;; wrong
(set when-dynamic 225)

;; flags: -q
(define peek () count)
(class Counter Object (count)
  (define tick () (begin (set count (+ count (step self))) self))
  (define step () 1)
  (define hide (count) count)
  (define tell () (peek))
  (define + (n) (+ count n))
  (define print () (print #counter)))
(class Twice Counter () (define step () (* 2 (step super))))
(class Four Twice ()
  (define step () (* 2 (step super)))
  (define = (other) (= super other)))
(set count 99)
(set c (tick (new Four)))
(print (+ c 10))                          ;=> 14
(print (hide c 7))                        ;=> 7
(print c)                                 ;=> counter
(print (new Object))                      ;=> <userval>
(print (+ (= #a #a) (= c c)))             ;=> 1
; A function sees the fields of its sender's receiver.
(print (peek))                            ;=> 99
(print (tell c))                          ;=> 4
; Defining a class again changes what its instances do.
(class Twice Counter () (define step () 100))
(print (step c))                          ;=> 200
(fly c)                                   ;!! class `Four` has no method `fly`
(tell 3)                                  ;!! it is a method of `Counter`
(tick c 1)                                ;!! `Counter>>tick` expected 0 operands, found 1
(new Ghost)                               ;!! unknown class `Ghost`
(class Counter Four ())                   ;!! cannot inherit from itself

;; flags: -q
(infer (colour red))
(infer (colour blue))
(infer (first X) from (colour X) !)
(infer (first none))
; The cut ends the choices of its own clause, and no others.
(infer? (colour A) (first B) (print A B) fail)            ;=> red red
                                                          ;=> blue red
(infer? (colour A) (colour B) (not-equal A B) (print A B) fail)  ;=> red blue
                                                          ;=> blue red
(infer? (not-equal (f X) (f a)) (print never))
; A program's own not-equal wins.
(infer (not-equal a a))
(infer? (not-equal a a) (print own))                      ;=> own

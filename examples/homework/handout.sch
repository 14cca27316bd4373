; Write (total l), the sum of a list, without while and in constant space.
; Then write (longest ls), the longest of some lists.
(define (size l) (if (null? l) 0 (+ 1 (size (cdr l)))))

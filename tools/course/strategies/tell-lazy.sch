;;; teaches A program that tells eager, name and need apart.
;;; starter
; Make (strategy) give the symbol eager, name or need, according to how it is being run.
; To try it: kamin compare --with scheme,scheme:name,scheme:need tell-lazy.sch -e "(strategy)"

(define (strategy)
  'eager)
;;; checks scheme:eager
(check-expect (strategy) 'eager)
;;; checks scheme:name
(check-expect (strategy) 'name)
;;; checks scheme:need
(check-expect (strategy) 'need)
;;; hint
Pass operands that add to a counter, to a function that uses one twice and the other not at all.
;;; solution
(define (strategy)
  (set count 0)
  ((lambda (used unused) (+ used used)) (set count (+ count 1)) (set count (+ count 10)))
  (cond ((= count 1) 'need)
        ((= count 2) 'name)
        (else 'eager)))
;;; wrong
(define (strategy) (let ((answer 'need)) ((lambda (unused) answer) (set answer 'eager))))

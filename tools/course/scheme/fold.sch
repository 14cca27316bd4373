;;; teaches One function that holds the pattern of them all.
;;; starter
; Make (fold f start '(a b)) give (f a (f b start)).
; Then define product and join with fold, and with no recursion of their own.

(define (fold f start l)
  start)

(define (product l)
  0)

(define (join front back)
  '())
;;; checks
(check-expect (fold - 0 '(10 4 1)) 7)
(problem product (points 2) (require fold))
(check-expect (product '()) 1)
(check-expect (product '(2 3 7)) 42)
(problem join (require fold))
(check-expect (join '(a b) '(c)) '(a b c))
;;; hint
fold puts f in place of each cons, and start in place of the final '().
;;; solution
(define (fold f start l)
  (if (null? l) start (f (car l) (fold f start (cdr l)))))

(define (product l) (fold * 1 l))

(define (join front back) (fold cons back front))
;;; wrong
(define (product l) (if (null? l) 1 (* (car l) (product (cdr l)))))
;;; wrong
(define (join a b) (if (null? a) b (cons (car a) (join (cdr a) b))))

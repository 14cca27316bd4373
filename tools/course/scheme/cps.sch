;;; teaches Passing the rest of the work as a function.
;;; starter
; (leaves tree k) must call k with the number of atoms in the tree. The checks allow a depth of
; only 30, so every call of leaves or of k must be a tail call. Keep the work that is left in
; functions, and not in a list: make no list, and assign nothing.

(define (count tree)
  (cond ((null? tree) 0)
        ((list? tree) (+ (count (car tree)) (count (cdr tree))))
        (else 1)))

(define (leaves tree k)
  (k (count tree)))
;;; checks max-depth=30
(define (deep-tree n tree) (if (= n 0) tree (deep-tree (- n 1) (list tree 'x))))
(problem leaves (forbid while set cons lcons list var call/cc append reverse map))
(check-expect (leaves '(a (b c) () d) (lambda (n) n)) 4)
(check-expect (leaves 'a list) '(1))
(check-expect (leaves (deep-tree 1000 'x) (lambda (n) n)) 1001)
;;; hint
Count the car with a new k, which counts the cdr with another, which gives the sum to the old k.
;;; solution
(define (leaves tree k)
  (cond ((null? tree) (k 0))
        ((list? tree)
         (leaves (car tree)
                 (lambda (left)
                   (leaves (cdr tree) (lambda (right) (k (+ left right)))))))
        (else (k 1))))
;;; wrong
(define (leaves tree k)
  (let ((left (list tree)) (n 0))
    (while left
      (let ((next (car left)))
        (set left (cdr left))
        (cond ((null? next) 0)
              ((list? next) (set left (cons (car next) (cons (cdr next) left))))
              (else (set n (+ n 1))))))
    (k n)))
;;; wrong
(define (count-all trees n)
  (cond ((null? trees) n)
        ((null? (car trees)) (count-all (cdr trees) n))
        ((list? (car trees)) (count-all (cons (car (car trees)) (cons (cdr (car trees)) (cdr trees))) n))
        (else (count-all (cdr trees) (+ n 1)))))
(define (leaves tree k) (k (count-all (list tree) 0)))

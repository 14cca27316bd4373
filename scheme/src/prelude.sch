; The prelude: one text for scheme and sasl. :help shows a definition with the comment above it.
; A lambda written beside a list would hold the list's head, so those are helpers of their own.

; Combines the items from the left. Lazily, the result piles up as thunks: see foldl'.
(define (foldl f so-far items)
  (if (null? items) so-far (foldl f (f so-far (car items)) (cdr items))))

; Like foldl, but forces the result at each item, and so needs no space.
(define (foldl' f so-far items)
  (seq so-far
       (if (null? items) so-far (foldl' f (f so-far (car items)) (cdr items)))))

; Combines the items from the right. Lazily, f may stop before the end.
(define (foldr f last items)
  (if (null? items) last (f (car items) (foldr f last (cdr items)))))

(define (one-more count item) (+ count 1))
(define (push items item) (cons item items))

; How many items there are.
(define (length items) (foldl' one-more 0 items))

; The sum of a list of numbers.
(define (sum numbers) (foldl' + 0 numbers))

; The items, last first.
(define (reverse items) (foldl' push nil items))

; The items of front, and then those of back.
(define (append front back)
  (if (null? front) back (cons (car front) (append (cdr front) back))))

; The result of f on each item.
(define (map f items)
  (if (null? items) nil (cons (f (car items)) (map f (cdr items)))))

; The items for which keep? is true.
(define (filter keep? items)
  (cond ((null? items) nil)
        ((keep? (car items)) (cons (car items) (filter keep? (cdr items))))
        (else (filter keep? (cdr items)))))

; The first count items, or all if there are fewer.
(define (take count items)
  (if (or (<= count 0) (null? items))
      nil
      (cons (car items) (take (- count 1) (cdr items)))))

; What is left after the first count items.
(define (drop count items)
  (if (or (<= count 0) (null? items)) items (drop (- count 1) (cdr items))))

; The items before the first for which keep? is false.
(define (take-while keep? items)
  (if (and (list? items) (keep? (car items)))
      (cons (car items) (take-while keep? (cdr items)))
      nil))

; The items from the first for which skip? is false.
(define (drop-while skip? items)
  (if (and (list? items) (skip? (car items)))
      (drop-while skip? (cdr items))
      items))

; The item at a position, counted from 0.
(define (nth position items)
  (cond ((or (< position 0) (null? items)) (error 'nth 'found 'no 'such 'item))
        ((= position 0) (car items))
        (else (nth (- position 1) (cdr items)))))

; The result of f on the items of two lists in step, until either ends.
(define (zip-with f left right)
  (if (or (null? left) (null? right))
      nil
      (cons (f (car left) (car right)) (zip-with f (cdr left) (cdr right)))))

; The numbers from n up. It is endless, so it needs a lazy cons.
(define (from n) (seq n (cons n (from (+ n 1)))))

; The numbers from low, stopping before high.
(define (range low high)
  (if (< low high) (cons low (range (+ low 1) high)) nil))

; x, (f x), (f (f x)) and so on. It is endless, so it needs a lazy cons.
(define (iterate f x) (cons x (iterate f (f x))))

; x again and again. It is endless, so it needs a lazy cons.
(define (repeat x) (cons x (repeat x)))

; True for equal atoms, and for lists whose items are equal?.
(define (equal? a b)
  (if (list? a)
      (and (list? b) (equal? (car a) (car b)) (equal? (cdr a) (cdr b)))
      (= a b)))

; True if some item is equal? to x.
(define (member? x items)
  (and (list? items) (or (equal? x (car items)) (member? x (cdr items)))))

; The first entry whose car is equal? to key, or else ().
(define (assoc key entries)
  (cond ((null? entries) nil)
        ((equal? key (car (car entries))) (car entries))
        (else (assoc key (cdr entries)))))

; n without its sign.
(define (abs n) (if (< n 0) (- 0 n) n))

; The smaller number.
(define (min m n) (if (< n m) n m))

; The larger number.
(define (max m n) (if (> n m) n m))

; True for a multiple of 2.
(define (even? n) (= (mod n 2) 0))

; True for a number that is not a multiple of 2.
(define (odd? n) (not (even? n)))

; True for 0.
(define (zero? n) (= n 0))

; The second item.
(define (cadr items) (car (cdr items)))

; What is left after two items.
(define (cddr items) (cdr (cdr items)))

; The third item.
(define (caddr items) (car (cdr (cdr items))))

; The function that applies g, and then f.
(define (compose f g) (lambda (x) (f (g x))))

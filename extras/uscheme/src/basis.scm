;; uScheme's predefined functions. They are ordinary globals, so each sees a program's redefinitions.

(define and (p q) (if p q p))
(define or (p q) (if p p q))
(define atom? (x) (if (pair? x) #f (not (function? x))))
(define equal? (x y)
  (if (&& (pair? x) (pair? y))
      (&& (equal? (car x) (car y)) (equal? (cdr x) (cdr y)))
      (= x y)))
(define != (m n) (not (= m n)))
(define negated (n) (* -1 n))
(define max (m n) (if (< m n) n m))
(define min (m n) (if (> m n) n m))
(define gcd (m n) (if (!= n 0) (gcd n (mod m n)) m))
(define lcm (m n) (if (!= m 0) (* (/ n (gcd m n)) m) m))

(define o (outer inner) (lambda (x) (outer (inner x))))
(define curry (f) (lambda (a) (lambda (b) (f a b))))
(define uncurry (f) (lambda (a b) ((f a) b)))

(define length (l) (if (null? l) 0 (+ (length (cdr l)) 1)))
(define append (front back) (if (null? front) back (cons (car front) (append (cdr front) back))))
(define revapp (l done) (if (null? l) done (revapp (cdr l) (cons (car l) done))))
(define reverse (l) (revapp l '()))
(define map (f l) (if (null? l) l (cons (f (car l)) (map f (cdr l)))))
(define app (f l) (&& (not (null? l)) (begin (f (car l)) (app f (cdr l)))))
(define filter (ok? l)
  (cond [(null? l) l]
        [(ok? (car l)) (cons (car l) (filter ok? (cdr l)))]
        [#t (filter ok? (cdr l))]))
(define exists? (ok? l) (cond [(null? l) #f] [(ok? (car l)) #t] [#t (exists? ok? (cdr l))]))
(define all? (ok? l) (|| (null? l) (&& (ok? (car l)) (all? ok? (cdr l)))))
(define foldr (f start l) (if (null? l) start (f (car l) (foldr f start (cdr l)))))
(define foldl (f so-far l) (if (null? l) so-far (foldl f (f (car l) so-far) (cdr l))))

(define make-alist-pair (key attribute) (list2 key attribute))
(define alist-pair-key (entry) (car entry))
(define alist-pair-attribute (entry) (cadr entry))
(define alist-first-key (entries) (alist-pair-key (car entries)))
(define alist-first-attribute (entries) (alist-pair-attribute (car entries)))
(define find (key entries)
  (cond [(null? entries) entries]
        [(equal? key (alist-first-key entries)) (alist-first-attribute entries)]
        [#t (find key (cdr entries))]))
(define bind (key attribute entries)
  (cond [(null? entries) (list1 (make-alist-pair key attribute))]
        [(equal? key (alist-first-key entries)) (cons (make-alist-pair key attribute) (cdr entries))]
        [#t (cons (car entries) (bind key attribute (cdr entries)))]))

(define list1 (a) (cons a '()))
(define list2 (a b) (cons a (list1 b)))
(define list3 (a b c) (cons a (list2 b c)))
(define list4 (a b c d) (cons a (list3 b c d)))
(define list5 (a b c d e) (cons a (list4 b c d e)))
(define list6 (a b c d e f) (cons a (list5 b c d e f)))
(define list7 (a b c d e f g) (cons a (list6 b c d e f g)))
(define list8 (a b c d e f g h) (cons a (list7 b c d e f g h)))

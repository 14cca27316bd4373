;;; teaches Leaving early with call/cc.
;;; starter
; (call/cc f) calls f with a function that, when called, makes the call/cc give its operand at once.
; (walk visit) calls visit on some items, and you cannot change it.
; Make (find-first ok? walk) give the first item that is ok?, or '() if there is none.
; The walk must not go on after that item.

(define (find-first ok? walk)
  '())
;;; checks
(check-expect (find-first symbol? (lambda (visit) (visit 1) (visit 'a) (visit 'b))) 'a)
(check-expect (find-first symbol? (lambda (visit) (visit 1) 'finished)) '())
(check-expect (find-first number? (lambda (visit) (visit 7) (error 'the-walk-went-on))) 7)
;;; hint
Begin with (call/cc (lambda (return) ...)), and call return from the function that you give to walk.
;;; solution
(define (find-first ok? walk)
  (call/cc
    (lambda (return)
      (walk (lambda (item) (if (ok? item) (return item) '())))
      '())))
;;; wrong
(define (find-first ok? walk)
  (let ((found '())) (walk (lambda (x) (if (and (null? found) (ok? x)) (set found x) 0))) found))

;;; teaches A program that catches a captured variable.
;;; starter
; Make (strategy) give the symbol name or text, according to how it is being run.

(define (strategy)
  'name)
;;; checks scheme:name
(check-expect (strategy) 'name)
;;; checks scheme:text
(check-expect (strategy) 'text)
;;; hint
Pass a variable to a function that uses it inside a `let` of the same name.
;;; solution
(define (use-inside operand)
  (let ((answer 'text)) operand))

(define (strategy)
  (let ((answer 'name)) (use-inside answer)))
;;; wrong
(define (use-inside operand) (let ((other 'text)) operand))

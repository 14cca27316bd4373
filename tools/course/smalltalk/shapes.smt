;;; teaches One message, answered in several ways.
;;; starter
; (area s) sends the message area to s. Shape's bigger? already relies on that.
; Add a class Square, with (side: s n), which gives self, and area.

(class Shape Object ()
  (define bigger? (other) (> (area self) (area other))))

(class Oblong Shape (width height)
  (define width:height: (w h) (begin (set width w) (set height h) self))
  (define area () (* width height)))
;;; checks
(check-expect (area (side: (new Square) 5)) 25)
(check-assert (bigger? (side: (new Square) 5) (width:height: (new Oblong) 3 8)))
(check-expect (bigger? (side: (new Square) 2) (side: (new Square) 3)) 0)
;;; hint
A subclass of Oblong needs only one method of its own.
;;; solution
(class Shape Object ()
  (define bigger? (other) (> (area self) (area other))))

(class Oblong Shape (width height)
  (define width:height: (w h) (begin (set width w) (set height h) self))
  (define area () (* width height)))

(class Square Oblong ()
  (define side: (n) (width:height: self n n)))
;;; wrong
(class Square Object (side)
  (define side: (n) (begin (set side n) self))
  (define area () (* side side)))

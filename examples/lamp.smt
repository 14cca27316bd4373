; An inherited method sends to self, and so finds the subclass's method.
(class Lamp Object ()
  (define watts () 60)
  (define cost (hours) (* hours (watts self))))
(class Dimmed Lamp ()
  (define watts () (/ (watts super) 4)))
(cost (new Dimmed) 10)

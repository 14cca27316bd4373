; Ten million sends of an inherited method that assigns to a field.
(class Counter Object (count) (define tick () (set count (+ count 1))))
(class Clock Counter ())
(set clock (new Clock))
(while (< (tick clock) 10000000) 0)

; uScheme's records are lists, and its predefined functions are ordinary ones.
(record box [width height])
(define area (b) (* (box-width b) (box-height b)))
(foldl max 0 (map area (list2 (make-box 2 3) (make-box 1 4))))
(check-error (area '(2 3)))

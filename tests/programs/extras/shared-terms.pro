; A term of depth 60 has 2^60 leaves, and 60 cells.
;; flags: -q --max-steps 100000
(infer (tower 0 Leaf Leaf))
(infer (tower N Leaf (both T T)) from (less 0 N) (minus N 1 M) (tower M Leaf T))
(infer (same X X))
(infer? (tower 60 A L) (tower 60 b R) (same L R) (same L Copy) (print A)) ;=> b
(infer? (tower 60 A L) (not-equal A L) (print occurs)) ;=> occurs

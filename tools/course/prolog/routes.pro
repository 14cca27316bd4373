;;; teaches A recursive rule.
;;; starter
; (infer head from goal ...) adds a rule, and a name with a capital is a variable.
; Add rules so that (reaches A B) holds when one or more roads lead from A to B.

(infer (road mill bridge))
(infer (road bridge market))
(infer (road market harbour))
(infer (road farm market))
;;; checks
(check-assert (infer? (reaches mill bridge)))
(check-assert (infer? (reaches mill harbour)))
(check-expect (infer? (reaches mill farm)) (infer? fail))
;;; hint
One rule is for a single road. In the other, put the road before the recursion, or it will not end.
;;; solution
(infer (road mill bridge))
(infer (road bridge market))
(infer (road market harbour))
(infer (road farm market))

(infer (reaches A B) from (road A B))
(infer (reaches A B) from (road A Next) (reaches Next B))
;;; wrong
(infer (reaches A B) from (road B A))
(infer (reaches A B) from (road A Next) (road B Next))
;;; wrong
(infer (reaches A B) from (reaches A Next) (road Next B))

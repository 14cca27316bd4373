; One relation joins two lists and, run backward, splits one in every way.
(infer (join nil L L))
(infer (join (cons X A) B (cons X C)) from (join A B C))
(infer? (join Front Back (cons 1 (cons 2 nil))) (print Front Back) fail)

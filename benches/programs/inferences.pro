; A million inferences: naive reversal of a list of 1,413 elements.
(infer (upto 0 nil))
(infer (upto N (cons N L)) from (less 0 N) (minus N 1 M) (upto M L))
(infer (join nil L L))
(infer (join (cons X A) B (cons X C)) from (join A B C))
(infer (flip nil nil))
(infer (flip (cons X L) R) from (flip L F) (join F (cons X nil) R))
(infer? (upto 1413 L) (flip L R))

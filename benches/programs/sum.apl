; Sums ten million elements.
(+/ (indx 10000000))

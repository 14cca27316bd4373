; A matrix, the sum of each row, and the rows whose sum is over 10.
(set m (restruct '(3 3) (indx 9)))
(+/ m)
(compress (> (+/ m) 10) m)

; Tail calls and nested calls: Ackermann's function, many times over.
(set ack (lambda (m n)
  (if (= m 0) (+ n 1) (if (= n 0) (ack (- m 1) 1) (ack (- m 1) (ack m (- n 1)))))))
(set repeat (lambda (times sum) (if (= times 0) sum (repeat (- times 1) (+ sum (ack 3 5))))))
(repeat 250 0)

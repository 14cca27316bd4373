; Closures: a pipeline of 20 functions, built afresh and run once for each number.
(set compose (lambda (f g) (lambda (x) (g (f x)))))
(set adder (lambda (n) (lambda (x) (+ x n))))
(set chain (lambda (n f) (if (= n 0) f (chain (- n 1) (compose f (adder n))))))
(set repeat (lambda (i sum) (if (= i 0) sum (repeat (- i 1) ((chain 20 (adder i)) sum)))))
(repeat 100000 0)

(if 0 'yes 'no)               ;=> yes
(if nil 'yes 'no)             ;=> no
(list (= 'a 'a) (= 1 1) (= '() nil))  ;=> (T T T)
(set pair '(1))               ;=> (1)
(list (= pair pair) (= car car) (= 1 'a))  ;=> (() () ())
(list (list? '()) (list? pair) (null? '()) (symbol? T) (number? 99999999999999999999))  ;=> (() T T T T)
(list (primop? if) (closure? if) (closure? (lambda () 1)))  ;=> (T () T)

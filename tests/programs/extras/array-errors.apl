(+ '(1 2) '(1 2 3))                       ;!! same shape, found a vector of 2 and a vector of 3
([] '(1 2) 3)                             ;!! expected 1 to 2, found 3
([] '(1 2) 0)                             ;!! expected 1 to 2, found 0
([] 1 1)                                  ;!! a vector or a matrix
(compress '(1) '(1 2))                    ;!! a mask of 2
(restruct '(2 -1) 0)                      ;!! none negative
(restruct 2 '())                          ;!! some elements
(indx -1)                                 ;!! not negative
(indx 99999999999)                        ;!! --max-memory
(restruct '(9999999999 9999999999) 1)     ;!! --max-memory
(+ 9223372036854775807 1)                 ;!! overflow
(/ '(1) 0)                                ;!! division by zero
9223372036854775808                       ;!! overflow
'(1 a)                                    ;!! a vector of numbers
(- 9223372036854775807 1)                 ;=> 9223372036854775806

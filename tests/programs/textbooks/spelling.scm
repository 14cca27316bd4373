;; How strings, characters and symbols are read and written.
;; flags: -q
(define (show x) (write x) (newline))

; Escapes, and the names of characters.
(show (list "\x41;b" "a\tb\\" (string-length "\x3bb;\n") (string #\a #\") (string-length "a\x0;b")))
;=> ("Ab" "a\tb\\" 2 "a\"" 3)
(show (list #\x41 #\x #\space #\Newline #\( #\; (char->integer #\nul) (char->integer #\delete) (integer->char 9)))
;=> (#\A #\x #\space #\newline #\( #\; 0 127 #\tab)

; Bars keep case and spaces in a name.
(show (list '|a b| '|Ab| (symbol->string '|a\|b|) (string->symbol "1") (string->symbol "") (eq? '|abc| 'ABC)))
;=> (|a b| |Ab| "a|b" |1| || #t)
(show (list (symbol? '|#t|) (char? (string->symbol "#\\a")) (length '(a |.| b)) (symbol? #t) (symbol? #\a)))
;=> (#t #f 3 #f #f)

; A datum that is commented out.
(show (list '(1 #;2 3) '(#;(a b) c) '(a #; #;b c d) '(a . #;b c) '(a #;'b) (+ 1 #;(car '()) 2)))
;=> ((1 3) (c) (a d) (a . c) (a) 3)

; Case, in all of Unicode.
(show (list (char-upcase #\λ) (char-downcase #\Σ) (char-upcase #\ß) (char-ci=? #\σ #\ς) (char-alphabetic? #\é)))
;=> (#\Λ #\σ #\ß #t #t)
(show (list (string-ci=? "Straße" "STRASSE") (string-upcase "straße") (string-downcase "ΟΔΟΣ") (eq? 'ÉTÉ 'été)))
;=> (#t "STRASSE" "οδος" #t)
(show (list (char-numeric? #\٣) (char-numeric? #\½) (char-upper-case? #\Ж) (char-whitespace? #\xa0) (string-ci<? "ä" "Ö")))
;=> (#t #f #t #t #t)

; A string is the same string, whether or not it once had a character that needs more than a byte.
(define word (string-copy "año"))
(string-set! word 0 #\λ)
(show (list word (string-append "é" word) (equal? (substring word 1 3) "ño") (string<? "ÿ" word)))
;=> ("λño" "éλño" #t #t)

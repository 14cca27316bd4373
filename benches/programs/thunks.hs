choose :: Integer -> Integer -> Integer
choose n k = if k == 0 then 1 else if k == n then 1 else choose (n - 1) (k - 1) + choose (n - 1) k

main :: IO ()
main = print (choose 23 11)

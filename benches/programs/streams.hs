iterated :: (Integer -> Integer) -> Integer -> [Integer]
iterated f x = x : iterated f (f x)

common :: [Integer] -> [Integer] -> [Integer]
common a b
  | head a < head b = common (tail a) b
  | head b < head a = common a (tail b)
  | otherwise = head a : common (tail a) (tail b)

past :: Integer -> [Integer] -> Integer
past bound l = if head l > bound then head l else past bound (tail l)

main :: IO ()
main = print (past 4000000 (common (iterated (+ 3) 0) (iterated (+ 5) 0)))

isPrime :: Integer -> [Integer] -> Bool
isPrime n l
  | head l * head l > n = True
  | n == head l * (n `quot` head l) = False
  | otherwise = isPrime n (tail l)

from :: Integer -> [Integer]
from n = if isPrime n primes then n : from (n + 1) else from (n + 1)

primes :: [Integer]
primes = 2 : from 3

main :: IO ()
main = print (primes !! 9999)

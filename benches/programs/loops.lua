function gcd(a, b)
  while b > 0 do
    local rest = a - b * (a // b)
    a = b
    b = rest
  end
  return a
end
function total(bound, i, j, sum)
  while i < bound do
    j = 1
    while j < bound do
      sum = sum + gcd(i, j)
      j = j + 1
    end
    i = i + 1
  end
  return sum
end
print(total(1000, 1, 1, 0))

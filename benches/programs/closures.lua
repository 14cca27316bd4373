function compose(f, g) return function(x) return g(f(x)) end end
function adder(n) return function(x) return x + n end end
function chain(n, f)
  if n == 0 then return f end
  return chain(n - 1, compose(f, adder(n)))
end
local sum = 0
for i = 100000, 1, -1 do sum = chain(20, adder(i))(sum) end
print(sum)

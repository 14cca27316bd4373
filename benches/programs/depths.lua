-- The same algorithm as depths.sch.
local function steps(n) if n == 0 then return 0 end return 2 + steps(n - 1) end
local function upto(n, last) if n > last then return false end return {n, upto(n + 1, last)} end
local function each(f, l) if not l then return false end return {f(l[1]), each(f, l[2])} end
local function gather(f, start, l) if not l then return start end return f(l[1], (gather(f, start, l[2]))) end
local function add(a, b) return a + b end
local sum = 0
for n = 80, 1, -1 do
  sum = sum + steps(40000) + gather(add, 0, each(function(x) return x * n end, upto(1, 20000)))
end
print(sum)

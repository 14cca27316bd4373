-- The same algorithm as formulas.sch.
local function two(a, b) return {a, {b, false}} end
local function three(a, b, c) return {a, {b, {c, false}}} end
local function second(e) return e[2][1] end
local function third(e) return e[2][2][1] end
local function flip(e)
  if type(e) == "number" then return 1 - e end
  if type(e) == "string" then return two(0, e) end
  if e[1] == 0 and type(second(e)) ~= "number" then return second(e) end
  return three(3 - e[1], flip(second(e)), flip(third(e)))
end
local function size(e) if type(e) ~= "table" then return 1 end return size(e[1]) + size(e[2]) end
local formula = three(1, three(2, "p", two(0, "q")), three(2, three(1, 1, "r"), three(1, two(0, "s"), three(2, 0, "t"))))
local sum = 0
for _ = 1, 250000 do sum = sum + size(flip(formula)) end
print(sum)

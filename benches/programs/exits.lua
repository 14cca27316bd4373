-- The same algorithm as exits.sch, with an error for the exit.
local function position(wanted, l)
  local function look(rest, index)
    if not rest then return 0 end
    if rest[1] == wanted then error(index) end
    return 1 + look(rest[2], index + 1)
  end
  local _, result = pcall(look, l, 0)
  return result
end
local items, sum = {4, {1, {7, {2, {5, {8, false}}}}}}, 0
for n = 900000, 1, -1 do sum = sum + position(n % 9, items) end
print(sum)

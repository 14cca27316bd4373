function subsets(target, l)
  if target == 0 then return 1 end
  if not l or l[1] > target then return 0 end
  return subsets(target - l[1], l[2]) + subsets(target, l[2])
end
function range(low, high)
  if low > high then return nil end
  return { low, (range(low + 1, high)) }
end
print(subsets(105, range(1, 40)))

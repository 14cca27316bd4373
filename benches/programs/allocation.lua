function insert(key, tree)
  if not tree then return { key, false, false } end
  if key < tree[1] then return { tree[1], insert(key, tree[2]), tree[3] } end
  return { tree[1], tree[2], (insert(key, tree[3])) }
end
function depths(tree, depth)
  if not tree then return 0 end
  return depth + depths(tree[2], depth + 1) + depths(tree[3], depth + 1)
end
local tree, key = false, 123456789
for _ = 1, 150000 do
  tree = insert(key, tree)
  key = key * 16807 % 2147483647
end
print(depths(tree, 0))

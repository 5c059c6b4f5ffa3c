% The last condition, that of `else`, is always true.
predicate fzn_if_then_else_var_int(
  array[int] of var bool: conditions,
  array[int] of var int: branches,
  var int: result
) =
  let { array[int] of var bool: cs = array1d(conditions); array[int] of var int: xs = array1d(branches) } in
  if length(cs) = 2 then tenon_if_then_else(cs[1], xs[1], xs[2], result)
  else forall (i in index_set(cs)) (cs[i] -> (result = xs[i] \/ exists (j in 1..i - 1) (cs[j]))) endif;

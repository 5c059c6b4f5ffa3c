% No element exceeds by more than 1 the greatest before it, or 0.
predicate fzn_seq_precede_chain_int_reif(array[int] of var int: xs, var bool: holds) =
  let { array[int] of var int: ys = array1d(xs) }
  in holds <-> forall (i in index_set(ys)) (ys[i] <= 1 + max([0] ++ [ys[j] | j in 1..i - 1]));

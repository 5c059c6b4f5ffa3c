predicate fzn_bin_packing_load(
  array[int] of var int: loads,
  array[int] of var int: bins,
  array[int] of int: weights
) =
  tenon_bin_packing(loads, bins, tenon_first(index_set(loads)), weights);

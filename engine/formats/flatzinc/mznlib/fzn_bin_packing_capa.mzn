predicate fzn_bin_packing_capa(
  array[int] of int: capacities,
  array[int] of var int: bins,
  array[int] of int: weights
) =
  let { array[int] of var int: loads = [let { var 0..capacity: load } in load | capacity in capacities] }
  in tenon_bin_packing(loads, bins, tenon_first(index_set(capacities)), weights);

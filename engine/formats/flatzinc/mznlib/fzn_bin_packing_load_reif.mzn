predicate fzn_bin_packing_load_reif(
  array[int] of var int: loads,
  array[int] of var int: bins,
  array[int] of int: weights,
  var bool: holds
) =
  tenon_bin_packing_reif(loads, bins, tenon_first(index_set(loads)), weights, holds);

predicate fzn_bin_packing_load_imp(
  array[int] of var int: loads,
  array[int] of var int: bins,
  array[int] of int: weights,
  var bool: holds
) =
  tenon_bin_packing_imp(loads, bins, tenon_first(index_set(loads)), weights, holds);

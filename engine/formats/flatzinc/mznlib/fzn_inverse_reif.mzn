predicate fzn_inverse_reif(array[int] of var int: f, array[int] of var int: g, var bool: holds) =
  tenon_inverse_reif(f, tenon_first(index_set(g)), g, tenon_first(index_set(f)), holds);

predicate fzn_inverse_imp(array[int] of var int: f, array[int] of var int: g, var bool: holds) =
  tenon_inverse_imp(f, tenon_first(index_set(g)), g, tenon_first(index_set(f)), holds);

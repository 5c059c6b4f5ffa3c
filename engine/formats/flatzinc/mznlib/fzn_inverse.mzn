predicate fzn_inverse(array[int] of var int: f, array[int] of var int: g) =
  tenon_inverse(f, tenon_first(index_set(g)), g, tenon_first(index_set(f)));

predicate fzn_table_int_reif(array[int] of var int: xs, array[int, int] of int: rows, var bool: holds) =
  if length(xs) = 0 then holds <-> card(index_set_1of2(rows)) > 0
  else tenon_table_int_reif(xs, array1d(rows), holds) endif;

predicate fzn_table_int_imp(array[int] of var int: xs, array[int, int] of int: rows, var bool: holds) =
  if length(xs) = 0 then holds -> card(index_set_1of2(rows)) > 0
  else tenon_table_int_imp(xs, array1d(rows), holds) endif;

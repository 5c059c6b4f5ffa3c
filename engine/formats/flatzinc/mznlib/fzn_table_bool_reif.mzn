predicate fzn_table_bool_reif(array[int] of var bool: xs, array[int, int] of bool: rows, var bool: holds) =
  if length(xs) = 0 then holds <-> card(index_set_1of2(rows)) > 0
  else tenon_table_bool_reif(xs, array1d(rows), holds) endif;

predicate fzn_table_bool_imp(array[int] of var bool: xs, array[int, int] of bool: rows, var bool: holds) =
  if length(xs) = 0 then holds -> card(index_set_1of2(rows)) > 0
  else tenon_table_bool_imp(xs, array1d(rows), holds) endif;

include "fzn_global_cardinality.mzn";

predicate fzn_global_cardinality_low_up(
  array[int] of var int: xs,
  array[int] of int: values,
  array[int] of int: least,
  array[int] of int: most
) =
  fzn_global_cardinality(xs, values, [let { var least[i]..most[i]: total } in total | i in index_set(values)]);

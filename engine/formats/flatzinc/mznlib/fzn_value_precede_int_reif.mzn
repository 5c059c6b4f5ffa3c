include "fzn_value_precede_chain_int_reif.mzn";

predicate fzn_value_precede_int_reif(int: earlier, int: later, array[int] of var int: xs, var bool: holds) =
  if earlier = later then holds <-> forall (x in xs) (x != later)
  else fzn_value_precede_chain_int_reif([earlier, later], xs, holds) endif;

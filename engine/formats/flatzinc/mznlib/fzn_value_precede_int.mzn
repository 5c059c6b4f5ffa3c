include "fzn_value_precede_chain_int.mzn";

predicate fzn_value_precede_int(int: earlier, int: later, array[int] of var int: xs) =
  if earlier = later then forall (x in xs) (x != later)
  else fzn_value_precede_chain_int([earlier, later], xs) endif;

predicate fzn_subcircuit_reif(array[int] of var int: successors, var bool: holds) =
  tenon_subcircuit_reif(successors, tenon_first(index_set(successors)), holds);

predicate fzn_subcircuit_imp(array[int] of var int: successors, var bool: holds) =
  tenon_subcircuit_imp(successors, tenon_first(index_set(successors)), holds);

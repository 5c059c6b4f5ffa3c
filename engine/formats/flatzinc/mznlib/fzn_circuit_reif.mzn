predicate fzn_circuit_reif(array[int] of var int: successors, var bool: holds) =
  tenon_circuit_reif(successors, tenon_first(index_set(successors)), holds);

predicate fzn_circuit_imp(array[int] of var int: successors, var bool: holds) =
  tenon_circuit_imp(successors, tenon_first(index_set(successors)), holds);

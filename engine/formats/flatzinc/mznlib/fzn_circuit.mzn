predicate fzn_circuit(array[int] of var int: successors) =
  tenon_circuit(successors, tenon_first(index_set(successors)));

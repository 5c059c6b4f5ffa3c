predicate fzn_subcircuit(array[int] of var int: successors) =
  tenon_subcircuit(successors, tenon_first(index_set(successors)));

% The predicates that only Tenon has. The arrays of FlatZinc all start at 1, so a `first` parameter says what the
% model's indices count from.

function int: tenon_first(set of int: indices) = if card(indices) = 0 then 1 else min(indices) endif;

predicate tenon_int_element(var int: index, array[int] of var int: xs, var int: result, int: first);
predicate tenon_bool_element(var int: index, array[int] of var bool: xs, var bool: result, int: first);
predicate tenon_float_element(var int: index, array[int] of var float: xs, var float: result, int: first);
predicate tenon_if_then_else(var bool: condition, var int: chosen, var int: otherwise, var int: result);

predicate tenon_table_int(array[int] of var int: xs, array[int] of int: cells);
predicate tenon_table_int_reif(array[int] of var int: xs, array[int] of int: cells, var bool: holds);
predicate tenon_table_int_imp(array[int] of var int: xs, array[int] of int: cells, var bool: holds);

predicate tenon_table_bool(array[int] of var bool: xs, array[int] of bool: cells);
predicate tenon_table_bool_reif(array[int] of var bool: xs, array[int] of bool: cells, var bool: holds);
predicate tenon_table_bool_imp(array[int] of var bool: xs, array[int] of bool: cells, var bool: holds);

predicate tenon_regular(
  array[int] of var int: xs,
  int: first,
  int: states,
  int: symbols,
  array[int] of int: transitions,
  int: start,
  set of int: accepting
);
predicate tenon_regular_reif(
  array[int] of var int: xs,
  int: first,
  int: states,
  int: symbols,
  array[int] of int: transitions,
  int: start,
  set of int: accepting,
  var bool: holds
);
predicate tenon_regular_imp(
  array[int] of var int: xs,
  int: first,
  int: states,
  int: symbols,
  array[int] of int: transitions,
  int: start,
  set of int: accepting,
  var bool: holds
);

predicate tenon_circuit(array[int] of var int: successors, int: first);
predicate tenon_circuit_reif(array[int] of var int: successors, int: first, var bool: holds);
predicate tenon_circuit_imp(array[int] of var int: successors, int: first, var bool: holds);

predicate tenon_subcircuit(array[int] of var int: successors, int: first);
predicate tenon_subcircuit_reif(array[int] of var int: successors, int: first, var bool: holds);
predicate tenon_subcircuit_imp(array[int] of var int: successors, int: first, var bool: holds);

predicate tenon_inverse(array[int] of var int: f, int: first_of_g, array[int] of var int: g, int: first_of_f);
predicate tenon_inverse_reif(
  array[int] of var int: f,
  int: first_of_g,
  array[int] of var int: g,
  int: first_of_f,
  var bool: holds
);
predicate tenon_inverse_imp(
  array[int] of var int: f,
  int: first_of_g,
  array[int] of var int: g,
  int: first_of_f,
  var bool: holds
);

predicate tenon_bin_packing(
  array[int] of var int: loads,
  array[int] of var int: bins,
  int: first,
  array[int] of int: weights
);
predicate tenon_bin_packing_reif(
  array[int] of var int: loads,
  array[int] of var int: bins,
  int: first,
  array[int] of int: weights,
  var bool: holds
);
predicate tenon_bin_packing_imp(
  array[int] of var int: loads,
  array[int] of var int: bins,
  int: first,
  array[int] of int: weights,
  var bool: holds
);

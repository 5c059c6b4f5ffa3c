predicate fzn_regular_reif(
  array[int] of var int: xs,
  int: states,
  int: symbols,
  array[int, int] of int: transitions,
  int: start,
  set of int: accepting,
  var bool: holds
) =
  tenon_regular_reif(xs, 1, states, symbols, array1d(transitions), start, accepting, holds);

predicate fzn_regular_imp(
  array[int] of var int: xs,
  int: states,
  int: symbols,
  array[int, int] of int: transitions,
  int: start,
  set of int: accepting,
  var bool: holds
) =
  tenon_regular_imp(xs, 1, states, symbols, array1d(transitions), start, accepting, holds);

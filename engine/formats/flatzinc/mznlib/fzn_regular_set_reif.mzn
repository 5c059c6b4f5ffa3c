predicate fzn_regular_set_reif(
  array[int] of var int: xs,
  int: states,
  set of int: symbols,
  array[int, int] of int: transitions,
  int: start,
  set of int: accepting,
  var bool: holds
) =
  tenon_regular_reif(xs, min(symbols), states, card(symbols), array1d(transitions), start, accepting, holds);

predicate fzn_regular_set_imp(
  array[int] of var int: xs,
  int: states,
  set of int: symbols,
  array[int, int] of int: transitions,
  int: start,
  set of int: accepting,
  var bool: holds
) =
  tenon_regular_imp(xs, min(symbols), states, card(symbols), array1d(transitions), start, accepting, holds);

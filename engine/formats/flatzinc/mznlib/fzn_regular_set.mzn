predicate fzn_regular_set(
  array[int] of var int: xs,
  int: states,
  set of int: symbols,
  array[int, int] of int: transitions,
  int: start,
  set of int: accepting
) =
  tenon_regular(xs, min(symbols), states, card(symbols), array1d(transitions), start, accepting);

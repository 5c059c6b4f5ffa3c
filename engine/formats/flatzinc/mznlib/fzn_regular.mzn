predicate fzn_regular(
  array[int] of var int: xs,
  int: states,
  int: symbols,
  array[int, int] of int: transitions,
  int: start,
  set of int: accepting
) =
  tenon_regular(xs, 1, states, symbols, array1d(transitions), start, accepting);

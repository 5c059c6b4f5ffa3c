predicate fzn_regular_set(
  array[int] of var int: xs,
  int: states,
  set of int: symbols,
  array[int, int] of int: transitions,
  int: start,
  set of int: accepting
) =
  tenon_regular(xs, min(symbols), states, card(symbols), array1d(transitions), start, accepting);

% Once this file is overridden, current MiniZinc declares the predicate's former name, and refuses it without a body.
predicate fzn_regular(array[int] of var int: xs, int: Q, set of int: S, array[int, int] of int: d, int: q0, set of int: F) =
  fzn_regular_set(xs, Q, S, d, q0, F);

predicate fzn_cumulative_reif(
  array[int] of var int: starts,
  array[int] of var int: durations,
  array[int] of var int: demands,
  var int: capacity,
  var bool: holds
);
predicate fzn_cumulative_imp(
  array[int] of var int: starts,
  array[int] of var int: durations,
  array[int] of var int: demands,
  var int: capacity,
  var bool: holds
);

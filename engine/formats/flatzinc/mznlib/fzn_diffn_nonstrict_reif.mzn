predicate fzn_diffn_nonstrict_reif(
  array[int] of var int: xs,
  array[int] of var int: ys,
  array[int] of var int: widths,
  array[int] of var int: heights,
  var bool: holds
);
predicate fzn_diffn_nonstrict_imp(
  array[int] of var int: xs,
  array[int] of var int: ys,
  array[int] of var int: widths,
  array[int] of var int: heights,
  var bool: holds
);

predicate fzn_nvalue_reif(var int: total, array[int] of var int: xs, var bool: holds);
predicate fzn_nvalue_imp(var int: total, array[int] of var int: xs, var bool: holds);

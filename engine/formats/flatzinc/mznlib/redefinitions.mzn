include "tenon_predicates.mzn";

% Half reification: `holds` implies the constraint.
predicate int_eq_imp(var int: x, var int: y, var bool: holds);
predicate int_ne_imp(var int: x, var int: y, var bool: holds);
predicate int_le_imp(var int: x, var int: y, var bool: holds);
predicate int_lt_imp(var int: x, var int: y, var bool: holds);
predicate int_lin_eq_imp(array[int] of int: weights, array[int] of var int: xs, int: total, var bool: holds);
predicate int_lin_ne_imp(array[int] of int: weights, array[int] of var int: xs, int: total, var bool: holds);
predicate int_lin_le_imp(array[int] of int: weights, array[int] of var int: xs, int: total, var bool: holds);
predicate bool_eq_imp(var bool: x, var bool: y, var bool: holds);
predicate bool_le_imp(var bool: x, var bool: y, var bool: holds);
predicate bool_lt_imp(var bool: x, var bool: y, var bool: holds);
predicate bool_and_imp(var bool: x, var bool: y, var bool: holds);
predicate bool_or_imp(var bool: x, var bool: y, var bool: holds);
predicate bool_xor_imp(var bool: x, var bool: y, var bool: holds);
predicate bool_clause_imp(array[int] of var bool: positive, array[int] of var bool: negative, var bool: holds);
predicate array_bool_and_imp(array[int] of var bool: xs, var bool: holds);
predicate array_bool_or_imp(array[int] of var bool: xs, var bool: holds);
predicate set_in_imp(var int: x, set of int: values, var bool: holds);
predicate float_eq_imp(var float: x, var float: y, var bool: holds);
predicate float_ne_imp(var float: x, var float: y, var bool: holds);
predicate float_le_imp(var float: x, var float: y, var bool: holds);
predicate float_lt_imp(var float: x, var float: y, var bool: holds);
predicate float_lin_eq_imp(array[int] of float: weights, array[int] of var float: xs, float: total, var bool: holds);
predicate float_lin_ne_imp(array[int] of float: weights, array[int] of var float: xs, float: total, var bool: holds);
predicate float_lin_le_imp(array[int] of float: weights, array[int] of var float: xs, float: total, var bool: holds);
predicate float_lin_lt_imp(array[int] of float: weights, array[int] of var float: xs, float: total, var bool: holds);

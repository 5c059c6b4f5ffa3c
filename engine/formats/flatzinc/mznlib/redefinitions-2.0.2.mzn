predicate symmetry_breaking_constraint(var bool: holds) = holds;
predicate redundant_constraint(var bool: holds) = holds;

predicate array_var_int_element_nonshifted(var int: index, array[int] of var int: xs, var int: result) =
  tenon_int_element(index, xs, result, tenon_first(index_set(xs)));

predicate array_var_bool_element_nonshifted(var int: index, array[int] of var bool: xs, var bool: result) =
  tenon_bool_element(index, xs, result, tenon_first(index_set(xs)));

predicate array_var_set_element_nonshifted(var int: index, array[int] of var set of int: xs, var set of int: result) =
  array_var_set_element(index + 1 - tenon_first(index_set(xs)), array1d(xs), result);

predicate array_var_float_element_nonshifted(var int: index, array[int] of var float: xs, var float: result) =
  tenon_float_element(index, xs, result, tenon_first(index_set(xs)));

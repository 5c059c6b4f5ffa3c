predicate float_ceil(var float: x, var int: result);
predicate float_floor(var float: x, var int: result);
predicate float_round(var float: x, var int: result);

predicate int_pow_fixed(var int: x, int: exponent, var int: result) =
  if exponent = 0 then result = 1
  elseif exponent = 1 then result = x
  elseif exponent = 2 then int_times(x, x, result)
  else int_pow(x, exponent, result) endif;

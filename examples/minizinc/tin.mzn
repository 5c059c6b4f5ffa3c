% The tin that holds a litre with the least metal, in centimetres.
float: pi = acos(-1.0);
var 1.0..20.0: radius;
var 1.0..50.0: height;

constraint pi * radius * radius * height >= 1000;
solve minimize radius * (radius + height);

output ["radius " ++ show_float(3, 1, radius) ++ ", height " ++ show_float(4, 1, height) ++ "\n"];

% The shortest round of six stops on a grid of streets. The depot is stop 0.
include "circuit.mzn";

set of int: Stop = 0..5;
array[Stop] of int: east = array1d(Stop, [0, 4, 1, 6, 3, 5]);
array[Stop] of int: north = array1d(Stop, [0, 1, 5, 4, 3, 7]);

array[Stop] of var Stop: next;
var int: blocks = sum (stop in Stop) (abs(east[stop] - east[next[stop]]) + abs(north[stop] - north[next[stop]]));

constraint circuit(next);

solve minimize blocks;

output ["\(blocks) blocks\n"];

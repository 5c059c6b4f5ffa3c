% Schedule repairs that share a crew, so that the last one ends as early as it can.
include "cumulative.mzn";

enum Job;
array[Job] of int: hours;
array[Job] of int: hands;
array[int, 1..2] of Job: before;
int: crew;

array[Job] of var 0..sum(hours): start;
var 0..sum(hours): finish;

constraint cumulative(start, hours, hands, crew);
constraint forall (i in index_set_1of2(before)) (start[before[i, 1]] + hours[before[i, 1]] <= start[before[i, 2]]);
constraint finish = max (job in Job) (start[job] + hours[job]);

solve :: int_search(start, smallest, indomain_min) minimize finish;

output ["done after \(finish) hours\n"];

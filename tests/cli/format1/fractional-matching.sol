c wakeproof format 1: fractional-matching by vanilla, seed 0
s fractional-matching 4 3
1 3 1/2
2 4 1/2
3 4 1/2

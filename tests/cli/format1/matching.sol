c wakeproof format 1: matching by augment, seed 0
s matching 4 2
1 3
2 4

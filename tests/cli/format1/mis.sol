c wakeproof format 1: mis by waves, seed 0
s mis 4 2
1
2

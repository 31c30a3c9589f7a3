# knockkit parameters, format 1
signal_counts: [2, 3, 4, 5, 7, 9, 12, 20, 30]
replicates: 200
weak_replicates: 150
stability_signals: [5, 8]
tables: 3
draws: 200

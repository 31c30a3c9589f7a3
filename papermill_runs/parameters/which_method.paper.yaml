# knockkit parameters, format 1
signal_counts: [2, 3, 5, 10, 20, 40]
replicates: 1000
costly_replicates: 1000
draws: 50
amplitudes: [4, 5, 6, 7, 8]
wide_replicates: 100
columns: 200
ratios: [0.5, 1.0, 2.0, 3.0, 5.0, 20.0]
stress_replicates: 1000
rehearsals: 1000

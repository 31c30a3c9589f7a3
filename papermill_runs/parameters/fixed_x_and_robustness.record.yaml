# knockkit parameters, format 1
draws: 50
fixed_amplitudes: [2.5, 3, 5]
replicates: 40
amplitudes: [4.5, 5.5, 6.5]
unlabelled: [600, 1000]
figure_replicates: 100
bound_powers: [5, 6, 7, 9]

# knockkit parameters, format 1
n: 1000
variables: [800, 600]
signals: [80, 50]
draws: 50
linear_amplitudes: [4, 5, 6, 7, 8]
logistic_amplitudes: [10, 15, 20, 25, 30, 35]
replicates: 20
extra_replicates: [80, 280]
grid_replicates: 80
grid_draws: 2
variant_replicates: 32
variant_draws: 8
shuffles: 10

# knockkit parameters, format 1
n: 3000
narrow: 1000
wide: 6000
signals: 60
linear_amplitudes: [2.75, 5.0]
logistic_amplitudes: [6.0, 12.0]
rhos: [0.4, 0.75]
replicates: 100
small_replicates: 200

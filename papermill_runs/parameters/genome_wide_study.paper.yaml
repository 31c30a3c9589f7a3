# knockkit parameters, format 1
chromosomes: 20
signals: 60
amplitudes: [7.0, 10.0, 14.0, 20.0, 28.0]
panel_factors: [0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0]
replicates: 1000
fine_replicates: 1000
control_replicates: 1000
family_replicates: 500
toy_replicates: 5000

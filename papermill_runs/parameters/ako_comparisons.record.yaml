# knockkit parameters, format 1
n: 500
p: 1000
correlations: [0.2, 0.5, 0.7, 0.8, 0.9]
signal_counts: [30, 60, 90]
snrs: [2.0, 3.0, 5.0]
estimated_correlations: [0.5, 0.8, 0.9]
replicates: 100
estimated_replicates: 30

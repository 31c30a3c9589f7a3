# knockkit parameters, format 1
n: 3000
p: 1000
signals: 60
correlations: [0.0, 0.4, 0.8]
replicates: 100
bayes_n: 300
bayes_p: 1000
bayes_signals: 60
spreads: [2.5, 5.0, 10.0, 15.0]
bayes_replicates: 200
bends: [0.0, 0.25, 0.5, 0.75, 1.0]
forest_replicates: 40
noise_replicates: 1000

# knockkit parameters, format 1
replicates: 1500
scale: 10
large_replicates: 100
marginal_replicates: 100

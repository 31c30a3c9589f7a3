# knockkit parameters, format 1
trials: 100000
replicates: 200
lasso_replicates: 300

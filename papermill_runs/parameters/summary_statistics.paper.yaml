# knockkit parameters, format 1
replicates: 2000
coin_replicates: 20000

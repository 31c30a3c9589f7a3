# knockkit parameters, format 1
replicates: 160
coin_replicates: 4000

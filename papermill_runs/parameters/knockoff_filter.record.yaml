# knockkit parameters, format 1
small_replicates: 4000
coin_replicates: 3000
n: 3000
p: 1000
signals: 60
replicates: 100

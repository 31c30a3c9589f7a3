# knockkit parameters, format 1
vectors: 12000
toy_replicates: 200
n: 1000
p: 800
signals: 80
draws: 50
replicates: 20
pool: 200

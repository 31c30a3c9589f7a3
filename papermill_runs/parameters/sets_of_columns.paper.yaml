# knockkit parameters, format 1
replicates: 1000

# knockkit parameters, format 1
reruns: 30
replicates: 200

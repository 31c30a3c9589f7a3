# knockkit parameters, format 1
replicates: 60
control_replicates: 100

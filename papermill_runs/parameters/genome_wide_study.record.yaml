# knockkit parameters, format 1
chromosomes: 20
signals: 60
replicates: 100
fine_replicates: 100
control_replicates: 50
family_replicates: 30
toy_replicates: 1000

# knockkit parameters, format 1
snp_count: 810
states: [8, 30, 60]
replicates: 500

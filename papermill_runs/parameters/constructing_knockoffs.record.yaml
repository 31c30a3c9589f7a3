# knockkit parameters, format 1
chain_replicates: 100
diagonal_replicates: 540
fixed_replicates: 18

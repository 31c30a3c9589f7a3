# knockkit parameters, format 1
chain_replicates: 180
diagonal_replicates: 540
fixed_replicates: 18

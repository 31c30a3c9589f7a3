# knockkit parameters, format 1
replicates: 200
draws: 50
paper_sizes: true

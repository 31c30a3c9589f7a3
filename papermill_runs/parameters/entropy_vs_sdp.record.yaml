# knockkit parameters, format 1
matrices: 50
populations: 50
replicates: 100
dimensions: [60, 400]
batch_rows: [150, 500, 1500, 5000]

# knockkit parameters, format 1
reruns: 20
gz_reruns: 50
copies_draws: 25
copies_reruns: 4

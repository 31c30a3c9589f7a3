# knockkit parameters, format 1
reruns: 12
gz_reruns: 25
copies_draws: 25
copies_reruns: 2

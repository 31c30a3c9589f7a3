# knockkit parameters, format 1
reruns: 40
gz_reruns: 100
copies_draws: 25
copies_reruns: 10

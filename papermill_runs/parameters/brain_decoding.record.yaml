# knockkit parameters, format 1
reruns: 10
controls: 50

# knockkit parameters, format 1
n: 800
p: 1500
signals: 50
tables: 100
responses: 2
strong_tables: 30
strong_responses: 10

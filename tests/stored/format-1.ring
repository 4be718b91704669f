# Every release must read this file as this ring. Never edit it.
scheme = node-hashring
hash = sha1
vnodes = 30
points_per_hash = 5
default_port = 11211
hash_tag = {}

10.0.1.1:11211  600
10.0.1.2:11211  300.5  label=shard1 zone=eu-1a
"a \"name\" with\tspaces\\"  vnodes=12 down
café:11212  150

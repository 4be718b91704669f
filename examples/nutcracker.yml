# A twemproxy configuration, for `samering import`.
sessions:
  listen: 127.0.0.1:22121
  distribution: ketama
  hash: murmur
  hash_tag: "{}"
  servers:
    - 10.0.1.1:11211:2 shard1
    - 10.0.1.2:11211:1 shard2

pages:
  listen: 127.0.0.1:22122
  servers:
    - 10.0.2.1:11211:1
    - 10.0.2.2:11211:1

# A session cache: five memcached servers, two of them with twice the memory.
scheme = ketama

10.0.1.1:11211  200  zone=eu-1a
10.0.1.2:11211  100  zone=eu-1a
10.0.2.1:11211  200  zone=eu-1b
10.0.2.2:11211  100  zone=eu-1b
10.0.3.1:11211  100  zone=eu-1c

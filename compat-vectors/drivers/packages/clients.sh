# shellcheck shell=bash disable=SC2034,SC2154 # ../install shares its variables
# Clients of memcached, Redis and Kafka.

case $package in
pylibmc) from_pypi 1.8.0 ;;
pymemcache) from_pypi 4.0.0 ;;
spymemcached) from_maven net.spy 2.12.3 ;;
libmemcached-dev | ruby-dalli | ruby-redis) from_debian "$package" ;;
php-memcached) from_debian php-cli php-memcached ;;
esac

# shellcheck shell=bash disable=SC2034,SC2154 # ../install shares its variables
# Clients of memcached, Redis and Kafka.

# As from_maven, for a jar whose classes cannot load without SLF4J.
with_logging() {
    package=slf4j-api from_maven org.slf4j 1.7.36
    from_maven "$@"
}

case $package in
django-redis) from_pypi 7.0.0 ;;
kafka-python) from_pypi 3.0.13 ;;
pylibmc) from_pypi 1.8.0 ;;
pymemcache) from_pypi 4.0.0 ;;
python-memcached) from_pypi 1.62 ;;
redis) from_pypi 8.2.1 ;;
memjs) from_npm 1.3.2 ;;
jedis) from_maven redis.clients 3.10.0 ;;
kafka-clients) with_logging org.apache.kafka 4.4.0 ;;
spymemcached) from_maven net.spy 2.12.3 ;;
xmemcached) with_logging com.googlecode.xmemcached 2.4.8 ;;
libcache-memcached-perl | libcache-memcached-fast-perl) from_debian "$package" ;;
libmemcached-dev | ruby-dalli | ruby-redis) from_debian "$package" ;;
php-memcache | php-memcached | php-predis | php-redis) from_debian php-cli "$package" ;;
ruby-redis-5)
    is_debian || fail "$package comes from Debian, and this is another system"
    # shellcheck source=tools/lib/trixie.sh
    source "$ROOT/tools/lib/trixie.sh"
    unpack_trixie "$home/$package" ruby-redis >&2
    gem=$(echo "$home/$package"/usr/share/rubygems-integration/all/gems/redis-5*)
    ln -sfT "$gem/lib" "$home/$package/gem"
    version=${gem##*-}
    ;;
esac

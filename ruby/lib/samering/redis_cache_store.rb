# frozen_string_literal: true

require "samering/redis"
require "samering/cache_store"
require "active_support/cache/redis_cache_store"

# Lets ActiveSupport's Redis store take a ring in place of its URLs.
#
#   config.cache_store = :redis_cache_store, { ring: SameRing.watch("config/redis.ring") }
module SameRing
  # Prepended to the store's class, which would make a Redis::Distributed only for several URLs.
  module RedisCacheStore
    def build_redis(**options)
      return super unless options[:ring].is_a?(Ring)

      nodes = [*options.delete(:url), options.delete(:redis)].compact
      ::Redis::Distributed.new(nodes, self::DEFAULT_REDIS_OPTIONS.merge(options))
    end
  end

  ::ActiveSupport::Cache::RedisCacheStore.singleton_class.prepend(RedisCacheStore)
  private_constant :RedisCacheStore
end

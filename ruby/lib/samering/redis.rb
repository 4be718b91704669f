# frozen_string_literal: true

# Lets Redis::Distributed place keys by any scheme, or follow a ring.
#
#   Redis::Distributed.new(urls, ring: SameRing::RedisRing.new(scheme: "balanced"))
#   Redis::Distributed.new([], ring: SameRing.watch("redis.ring"))
require "redis"
require "samering"
require "samering/redis/distributed"

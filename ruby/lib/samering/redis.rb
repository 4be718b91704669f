# frozen_string_literal: true

# Lets Redis::Distributed place keys by any scheme.
#
#   Redis::Distributed.new(urls, ring: SameRing::RedisRing.new(scheme: "balanced"))
require "redis"
require "samering"
require "samering/redis/distributed"

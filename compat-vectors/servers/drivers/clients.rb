# frozen_string_literal: true

# Dalli and Redis::Distributed. Neither resolves or connects until it is given a command.

require "json"
require "uri"

client, _scheme, servers, keys = JSON.parse($stdin.read)
if client == "dalli"
  require "dalli"
  ring = Dalli::Client.new(servers).send(:ring)
  ring.servers.each { |server| server.define_singleton_method(:alive?) { true } }
  puts JSON.generate(keys.map { |key| ring.servers.index(ring.server_for_key(key)) })
else
  require "redis"
  require "redis/distributed"
  loaded = Redis::VERSION.start_with?("4.") ? "redis-rb-4" : "redis-rb"
  abort "redis-rb #{Redis::VERSION} is loaded" if loaded != client
  redis = Redis::Distributed.new(servers)
  puts JSON.generate(keys.map { |key| redis.nodes.index(redis.node_for(key)) })
end

# frozen_string_literal: true

# Uses Redis::Distributed as the manual says to, and prints what came of it.
require "json"
require "samering/redis"

job = JSON.parse($stdin.read.force_encoding("UTF-8"), symbolize_names: true)
urls, keys = job.values_at(:urls, :keys)

stock = Redis::Distributed.new(urls)
keys.each { |key| stock.set(key, "v") }
nodes = urls.zip(stock.nodes).map { |url, node| { url:, id: node.id } }
redis = Redis::Distributed.new(nodes, ring: SameRing::RedisRing.new)
found = keys.select { |key| redis.get(key) }

redis.watch("balance")
redis.dup.set("balance", "the copy's")
redis.multi { |transaction| transaction.set("balance", "the original's") }
puts JSON.generate(found:, balance: stock.get("balance"))

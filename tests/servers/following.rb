# frozen_string_literal: true

# Changes a ring under a client that follows it, and prints how many keys could still be read.
require "json"
require "samering/dalli"
require "samering/redis"

job = JSON.parse($stdin.read.force_encoding("UTF-8"), symbolize_names: true)
servers, keys = job.values_at(:servers, :keys)
Dalli.logger.level = Logger::FATAL
ring = SameRing::Ring.new(servers[...-1], scheme: "balanced")
redis = job[:fleet] == "redises"
client = redis ? Redis::Distributed.new([], ring:, timeout: 20) : nil
client ||= Dalli::Client.new(samering: ring, socket_timeout: 20)
add, delete = redis ? %i[setnx del] : %i[add delete]

read = lambda do |key|
  client.get(key) || client.samering_previous&.get(key)&.tap { client.send(add, key, _1) }
end
count = lambda do
  plain = redis ? client.mget(*keys).compact : client.get_multi(keys)
  { plain: plain.size, through: keys.count(&read) }
end

keys.each { |key| client.set(key, "v") }
ring.sync(servers)
report = { joined: count.call }
ring.sync(servers.drop(1))
report[:left] = count.call
keys.product([client.samering_previous, client]) { |key, side| side.send(delete, key) }
report[:after_deletes] = keys.count(&read)

if redis
  client.watch("balance")
  ring.mark_down(ring.get("balance"))
  client.node_for("balance").dup.set("balance", "another's")
  report[:committed] = client.multi { |transaction| transaction.set("balance", "ours") }
end
puts JSON.generate(report)

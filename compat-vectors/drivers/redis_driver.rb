# frozen_string_literal: true

# Drives the ring of Redis::Distributed.

require "redis/hash_ring"

# Stands in for a client, so that nothing can connect.
Server = Struct.new(:id)

ring = nil
$stdin.each_line(chomp: true) do |line|
  case line.split("\t", -1)
  in ["ring", _] then ring = Redis::HashRing.new
  in ["option", "vnodes", count] then ring = Redis::HashRing.new([], Integer(count))
  in ["node" | "add", name, *] then ring.add_node(Server.new(name))
  in ["build"] then next
  in ["remove", name] then ring.remove_node(Server.new(name))
  in ["get", key] then puts ring.get_node([key].pack("H*")).id
  end
end

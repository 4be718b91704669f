# frozen_string_literal: true

require "samering/dalli"

# A memcached client that finds a key on its old owner after a resize. It needs Dalli.
#
#   cache = ReadThrough.new(SameRing.watch("/etc/cache.ring"), ttl: 3600)
#
# docs/guides/resize.md explains it. read_through.py and read_through.lua can share its servers.
class ReadThrough
  attr_reader :client

  def initialize(ring, ttl:)
    @ring = ring
    @ttl = ttl
    # Values are plain bytes, neither marshalled nor compressed, for the other languages to read.
    @client = Dalli::Client.new(samering: ring, compress: false, failover: false, socket_timeout: 5)
  end

  def get(key)
    value = client.get(key)
    return value if value

    value = at_old_owner(:get, key)
    # Unlike +set+, +add+ cannot overwrite a newer value.
    copied = value && client.add(key, value, @ttl, raw: true)
    client.delete(key) if copied && !at_old_owner(:get, key) # It was deleted while we copied it.
    value
  end

  def set(key, value)
    at_old_owner(:delete, key)
    client.set(key, value, @ttl, raw: true)
  end

  def delete(key)
    at_old_owner(:delete, key) # First, or a reader could copy it back.
    client.delete(key)
  end

  private

  # Gives nil if the key did not move, or if its old owner is down or switched off.
  def at_old_owner(command, key)
    client.samering_previous&.public_send(command, key) if old_owner_to_ask?(key)
  rescue Dalli::DalliError
    nil
  end

  def old_owner_to_ask?(key)
    ring = @ring.copy # It holds still, while a watched ring may change between two calls.
    old = ring.previous&.get(key)
    old && old != ring.get(key) && !(ring.has(old) && ring.node(old)[:down])
  end
end

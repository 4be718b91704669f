# frozen_string_literal: true

require "samering/follower"
require "uri"

module SameRing
  # The clients of a Redis::Distributed, taken from a ring that it follows.
  class RedisFleet < Follower
    View = Struct.new(:ring, :clients)
    ADDRESS = %r{\A((rediss?|unix)://\S+|/.+|(\[[\h:.]+\]|[\w.-]+)(:\d+)?)\z}

    # +new_client+ makes a client from one node's options.
    def initialize(ring, new_client)
      super(ring)
      @new_client = new_client
    end

    private

    def connect(addresses)
      stray = addresses.grep_v(ADDRESS).first
      raise URI::InvalidURIError, "#{stray.inspect} is not a URL, host:port or path" if stray

      addresses.map { |address| @new_client.call(node_options(address)) }
    rescue URI::Error => e
      refuse("Redis", e)
    end

    def node_options(address)
      return { path: address } if address.start_with?("/")

      # Before version 5, the gem ignores the database in a socket's URL.
      path, db = address.match(%r{\Aunix://(/[^?]*)\?db=(\d+)\z})&.captures
      return { path:, db: db.to_i } if path

      { url: address.include?("://") ? address : "redis://#{address}" }
    end

    def view(ring, by_name) = View.new(ring, by_name)
  end
  private_constant :RedisFleet
end

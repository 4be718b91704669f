# frozen_string_literal: true

require "samering/redis/fleet"
require "samering/redis/fleet_ring"

module SameRing
  # Extends a Redis::Distributed that follows a ring.
  module RedisFollowing
    # A ring that hands back the client that it is given.
    module Echo
      def self.add_node(node) = node
    end

    def samering_previous
      return unless ring.previous?

      @samering_previous ||= samering_with(ring.previous)
    end

    # A transaction stays with the server on which it began. On another, nothing would be watched,
    # and an EXEC that should abort would commit.
    def watch(*)
      open = false
      ring.hold
      super.tap { open = !block_given? }
    ensure
      ring.release unless open
    end

    def multi(*)
      super
    ensure
      ring.release if block_given?
    end

    %i[exec discard unwatch].each do |command|
      define_method(command) do
        super()
      ensure
        ring.release
      end
    end

    private

    # The gem's +add_node+ makes the client, as only it knows how in every version.
    def samering_connect(options) = samering_with(Echo).add_node(options)

    def samering_with(other_ring)
      clone.tap do |client|
        client.instance_variable_set(:@ring, other_ring)
        client.instance_variable_set(:@watch_key, nil)
      end
    end
  end
  private_constant :RedisFollowing
end

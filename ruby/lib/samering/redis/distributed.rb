# frozen_string_literal: true

require "redis/distributed"
require "samering/client_versions"
require "samering/redis/following"
require "samering/redis/ring"

# Gives each Redis::Distributed that is passed one of our rings its own connections.
module SameRing
  # Prepended to Redis::Distributed. Without one of our rings, every method defers to the gem's.
  module RedisDistributed
    VERSIONS = ClientVersions.new("redis", 4..6)

    ruby2_keywords def initialize(*arguments, &)
      options = arguments[1].is_a?(Hash) ? arguments[1] : {}
      warn "samering: Redis::Distributed takes ring:, not samering:" if options.key?(:samering)
      @samering = options.values_at(:ring, "ring").find { |ring| ring in Ring | RedisRing }
      if @samering
        own = samering_own_ring(arguments.first)
        @samering_options = options.except("ring").merge(ring: @samering)
        super(arguments.first || [], @samering_options.merge(ring: own), &)
        samering_check(own)
      else
        super(*arguments, &)
      end
    end

    # The gem's would add the first nodes again, even those that have been removed since.
    def dup = @samering ? self.class.new([], @samering_options) : super

    # The fingerprint of the ring that places this client's keys, or nil for a stock client.
    def samering_fingerprint = (ring.fingerprint if @samering)

    # A client over the same connections that places keys as the ring's +previous+ does, or nil.
    def samering_previous = nil

    private

    def samering_own_ring(nodes)
      return @samering.send(:take) if @samering.is_a?(RedisRing)
      raise Error, "the ring is the list of servers; give Redis no other" if Array(nodes).any?

      extend RedisFollowing
      RedisFleetRing.new(RedisFleet.new(@samering, method(:samering_connect)))
    end

    def samering_check(own)
      VERSIONS.check(::Redis::VERSION, has_hooks: respond_to?(:ring) && ring.equal?(own))
      # Refuses a name that is no address now, not at the first command.
      own.nodes if @samering.is_a?(Ring)
    end
  end

  ::Redis::Distributed.prepend(RedisDistributed)
  private_constant :RedisDistributed
end

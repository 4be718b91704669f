# frozen_string_literal: true

module SameRing
  # Dalli's ring with our choice of server. It never changes.
  class DalliRing < ::Dalli::Ring
    # How often Dalli hashes a key again when its server is dead.
    REHASHES = 19

    # +by_name+ has Dalli's server for each node of +ring+. +prefix+, if any, gives the text to
    # take off a key before it is hashed. Dalli's constructor is left out: its arguments differ
    # between versions, and it would build a continuum that nothing reads.
    def initialize(ring, by_name, failover:, prefix:) # rubocop:disable Lint/MissingSuper
      @ring = ring
      @by_name = by_name
      @servers = by_name.values.uniq
      @failover = failover
      @prefix = prefix
    end

    def fingerprint = @ring.fingerprint

    def server_for_key(key)
      key = key.delete_prefix(@prefix.call) if @prefix
      owner = @by_name[@ring.get(key)]
      return owner if owner&.alive?

      (stand_in(key, owner) if @failover) || raise(::Dalli::RingError, "No server available")
    end

    private

    # Asking a dead server may cost a connection's timeout, so each is asked once.
    def stand_in(key, owner)
      servers = @by_name.values_at(*rehashed(key), *@ring.replicas(key))
      (servers.compact.uniq - [owner]).find(&:alive?)
    end

    # Under Dalli's own scheme, fail over to where stock clients do.
    def rehashed(key)
      return [] unless @ring.scheme == "dalli"

      @ring.get_many(Array.new(REHASHES) { |try| "#{try}#{key}" })
    end
  end
  private_constant :DalliRing
end

# frozen_string_literal: true

require "dalli"
require "samering/adapter_settings"

# Gives Dalli::Client the option +samering+: a scheme's name or a Hash of options.
#
#   Dalli::Client.new(servers, samering: "libmemcached")
module SameRing
  # Chooses among a Dalli client's servers.
  class DalliPlacement
    # How often Dalli hashes a key again when its server is dead.
    REHASHES = 19

    def self.settings(options)
      AdapterSettings.new("dalli", options[:samering]) if options[:samering]
    end

    def initialize(servers, settings)
      @servers = servers.to_h { |server| [server.name, server] }
      complaint = settings.complaint(@servers.keys)
      raise Error, complaint if complaint

      # Dalli reports 1 where no weight was given, and spymemcached tells the two apart.
      weighted = servers.any? { |server| server.weight != 1 }
      nodes = servers.map { |server| settings.node(server.name, (server.weight if weighted)) }
      @ring = settings.build(nodes).freeze
    end

    # The first live server for the key, or nil.
    def server_for(key, failover)
      owner = @ring.get(key)
      return unless owner

      live(owner) || (stand_in(key, owner) if failover)
    end

    private

    def live(name)
      server = @servers[name]
      server if server.alive?
    end

    # Asking a dead server may cost a connection's timeout, so each is asked once.
    def stand_in(key, owner)
      names = (rehashed(key) | @ring.replicas(key)) - [owner]
      @servers[names.find { |name| live(name) }]
    end

    # Under Dalli's own scheme, fail over to where stock clients do.
    def rehashed(key)
      return [] unless @ring.scheme == "dalli"

      @ring.get_many(Array.new(REHASHES) { |try| "#{try}#{key}" })
    end
  end

  # Prepended to Dalli::Ring. Without the option, every method defers to Dalli's.
  module DalliRing
    def initialize(servers, options)
      @samering_settings = DalliPlacement.settings(options)
      super
      @samering = DalliPlacement.new(self.servers, @samering_settings) if @samering_settings
    end

    def server_for_key(key)
      return super unless @samering

      @samering.server_for(key, @failover) || raise(::Dalli::RingError, "No server available")
    end

    private

    def build_continuum(servers)
      super unless @samering_settings
    end
  end

  # Prepended to Dalli::Client, which would not make its ring until the first request.
  module DalliClient
    def initialize(servers = nil, options = {})
      super
      DalliPlacement.settings(options)
    end
  end

  ::Dalli::Ring.prepend(DalliRing)
  ::Dalli::Client.prepend(DalliClient)
  private_constant :DalliPlacement, :DalliRing, :DalliClient
end

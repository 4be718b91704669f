# frozen_string_literal: true

require "samering/adapter_settings"
require "samering/client_versions"

# Gives Dalli::Client the option +samering+.
module SameRing
  # Prepended to Dalli::Client. Without the option, every method defers to Dalli's.
  module DalliClient
    VERSIONS = ClientVersions.new("Dalli", 3..5)
    HAS_HOOKS = ::Dalli::Client.private_method_defined?(:ring) && defined?(::Dalli::Ring) &&
                %i[servers server_for_key].all? { |name| ::Dalli::Ring.method_defined?(name) }

    ruby2_keywords def initialize(*arguments, &)
      options = arguments.last.is_a?(Hash) ? arguments.last : {}
      settings = options[:samering] || options["samering"]
      arguments.unshift(nil) if settings && arguments.first.equal?(options)
      super(*arguments, &)
      @samering = settings && samering_placement(arguments.first, settings, options)
    end

    # The fingerprint of the ring that places this client's keys, or nil for a stock client.
    def samering_fingerprint = (ring.fingerprint if @samering)

    # A client over the same connections that places keys as the ring's +previous+ does, or nil.
    def samering_previous
      return unless @samering.is_a?(Proc) && !@samering_looks_back && samering_fleet.state.previous

      dup.tap { |client| client.instance_variable_set(:@samering_looks_back, true) }
    end

    private

    def ring(...)
      return super unless @samering

      @samering.is_a?(Proc) ? samering_fleet.ring(@samering_looks_back) : @samering.ring_for(super)
    end

    # Kept where Dalli keeps its ring, so that Dalli closes it and then starts afresh.
    def samering_fleet = @ring || (@ring = @samering.call)

    # A DalliList, or for a ring to follow, a Proc that makes a DalliFleet.
    def samering_placement(servers, settings, options)
      VERSIONS.check(::Dalli::VERSION, has_hooks: HAS_HOOKS)
      settings = AdapterSettings.to_hash(settings)
      prefix = samering_prefix(settings.delete(:hash_namespace), options[:namespace])
      ring_options = { failover: options[:failover] != false, prefix: }
      return DalliList.new(settings, **ring_options) unless settings.key?(:ring)

      followed = DalliFleet.check(servers, **settings)
      -> { DalliFleet.new(followed, options.except(:samering, "samering"), ring_options) }
    end

    # A namespace may be a Proc, so Dalli is asked for it at each key.
    def samering_prefix(hashed, namespace)
      return if hashed.nil? || hashed == true
      raise TypeError, "hash_namespace must be true or false, got #{hashed.class}" if hashed

      warn "samering: hash_namespace does nothing: Dalli was given no namespace" unless namespace
      keys = @key_manager || self
      -> { keys.send(:key_with_namespace, "") }
    end
  end

  %w[list fleet].each { |file| require "samering/dalli/#{file}" } if DalliClient::HAS_HOOKS
  ::Dalli::Client.prepend(DalliClient)
  private_constant :DalliClient
end

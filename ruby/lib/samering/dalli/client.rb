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
      super
      options = arguments.last.is_a?(Hash) ? arguments.last : {}
      settings = options[:samering] || options["samering"]
      @samering = settings && samering_placement(AdapterSettings.to_hash(settings), options)
    end

    # The fingerprint of the ring that places this client's keys, or nil for a stock client.
    def samering_fingerprint = (ring.fingerprint if @samering)

    private

    def ring(...) = @samering ? @samering.ring_for(super) : super

    def samering_placement(settings, options)
      VERSIONS.check(::Dalli::VERSION, has_hooks: HAS_HOOKS)
      prefix = samering_prefix(settings.delete(:hash_namespace), options[:namespace])
      DalliList.new(settings, failover: options[:failover] != false, prefix:)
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

  require "samering/dalli/list" if DalliClient::HAS_HOOKS
  ::Dalli::Client.prepend(DalliClient)
  private_constant :DalliClient
end

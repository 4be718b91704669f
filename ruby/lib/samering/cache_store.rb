# frozen_string_literal: true

require "active_support"
require "active_support/cache"
require "active_support/core_ext/object/try"

# Lets ActiveSupport's cache stores show the fingerprint that they use.
#
#   Rails.cache.samering_fingerprint
module SameRing
  # Included in every store, so that one line of logging serves development's store as well.
  module CacheStore
    # The fingerprint of the ring that places this store's keys, or nil if samering does not.
    def samering_fingerprint
      # The memcached store has no reader for its client.
      client = respond_to?(:redis) ? redis : @data
      pooled = defined?(::ConnectionPool) && client.is_a?(::ConnectionPool)
      pooled ? client.with { _1.try(:samering_fingerprint) } : client.try(:samering_fingerprint)
    end
  end

  ::ActiveSupport::Cache::Store.include(CacheStore)
  private_constant :CacheStore
end

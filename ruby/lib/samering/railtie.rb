# frozen_string_literal: true

require "samering/cache_store"

module SameRing
  # Loads the adapter of each client that the application has, whatever the Gemfile's order.
  class Railtie < ::Rails::Railtie
    ADAPTERS = { "dalli" => "samering/dalli/client",
                 "redis" => "samering/redis_cache_store" }.freeze

    config.before_configuration do
      ADAPTERS.each do |client, adapter|
        require client
        require adapter
      rescue LoadError => e
        raise if e.path&.start_with?("samering") # Otherwise the application lacks this client.
      end
    end
  end
  private_constant :Railtie
end

# frozen_string_literal: true

module SameRing
  # Loads the adapter of each client that the application has, whatever the Gemfile's order.
  class Railtie < ::Rails::Railtie
    config.before_configuration do
      { "dalli" => "samering/dalli/client", "redis" => "samering/redis" }.each do |client, adapter|
        require client
        require adapter
      rescue LoadError => e
        raise if e.path&.start_with?("samering") # Otherwise the application lacks this client.
      end
    end
  end
  private_constant :Railtie
end

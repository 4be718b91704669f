# frozen_string_literal: true

module SameRing
  # What an adapter is configured with: a ring's options, plus weights and labels by node name.
  class AdapterSettings
    # Settings as a new Hash with Symbols for keys.
    def self.to_hash(settings)
      case settings
      when String, Symbol then { scheme: settings }
      when Ring then { ring: settings }
      when Hash then settings.transform_keys { |key| key.is_a?(String) ? key.to_sym : key }
      else raise TypeError, "samering must be a Ring, a scheme or a Hash, got #{settings.class}"
      end
    end

    attr_reader :scheme

    def initialize(default_scheme, settings)
      @options = AdapterSettings.to_hash(settings)
      @options[:scheme] = default_scheme if @options[:scheme].nil?
      @weights = take_by_name(:weights)
      @labels = take_by_name(:labels)
      @scheme = build([]).scheme # Refuses a bad option now, not at the first request.
    end

    def build(nodes) = Ring.new(nodes, @options)

    def node(name, weight = nil)
      { name:, weight: @weights.fetch(name, weight), label: @labels[name] }
    end

    # Says which weight or label belongs to none of +names+, or gives nil.
    def complaint(names)
      stray = ((@weights.keys | @labels.keys) - names).first
      return unless stray

      "a weight or label is given for #{stray.inspect}, which is not a server; " \
        "use a name such as #{names.first.inspect}"
    end

    private

    def take_by_name(option)
      values = @options.delete(option)
      return {} if values.nil?
      return values.transform_keys(&:to_s) if values.is_a?(Hash)

      raise TypeError, "#{option} must be a Hash by server name, got #{values.class}"
    end
  end
  private_constant :AdapterSettings
end

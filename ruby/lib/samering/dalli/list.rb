# frozen_string_literal: true

require "samering/adapter_settings"
require "samering/dalli/ring"

module SameRing
  # Places keys on the servers that a Dalli client was given.
  class DalliList
    def initialize(settings, **ring_options)
      @settings = AdapterSettings.new("dalli", settings)
      @ring_options = ring_options
      @last = nil
    end

    # Our ring over the servers of Dalli's own, which Dalli makes anew after each +close+.
    def ring_for(stock)
      last = @last
      last = @last = [stock, build(stock.servers)] unless last&.first.equal?(stock)
      last.last
    end

    private

    def build(servers)
      by_name = servers.uniq(&:name).to_h { |server| [server.name, server] }
      complaint = @settings.complaint(by_name.keys)
      raise Error, complaint if complaint

      nodes = nodes_for(servers)
      nodes = @settings.scheme == "dalli" ? as_dalli_counts(nodes) : once_each(nodes)
      DalliRing.new(@settings.build(nodes).freeze, by_name, **@ring_options)
    end

    def nodes_for(servers)
      # Dalli reports 1 where no weight was given, and spymemcached tells the two apart. It gives
      # a lone server every key, even at weight 0.
      weights = servers.map(&:weight)
      weighted = weights.any? { |weight| weight != 1 } && weights != [0]
      servers.map { |server| @settings.node(server.name, (server.weight if weighted)) }
    end

    # A server that is listed again has the points of its heaviest entry, but every entry counts
    # when unequal weights are shared out. So the others stand in the ring as nodes that are down.
    def as_dalli_counts(nodes)
      return nodes.uniq if nodes.uniq { |node| node[:weight] }.one?

      nodes.group_by { |node| node[:name] }.values.flat_map { |entries| as_one_server(entries) }
    end

    def as_one_server(entries)
      heaviest, *others = entries.sort_by { |node| -(node[:weight] || 1) }
      ballast = others.map.with_index(2) do |node, number|
        { name: "#{node[:name]}##{number}", weight: node[:weight], down: true }
      end
      [heaviest, *ballast]
    end

    def once_each(nodes)
      nodes.group_by { |node| node[:name] }.map do |name, entries|
        warn "samering: #{name.inspect} is listed again; only the first counts" if entries[1]
        entries.first
      end
    end
  end
  private_constant :DalliList
end

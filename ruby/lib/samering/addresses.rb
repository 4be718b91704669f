# frozen_string_literal: true

module SameRing
  # Where a node is, whichever client's list or proxy's configuration gave it its name.
  # python/samering/_addresses.py reads names alike; tests/fleet/addresses.json holds both to it.
  module Addresses
    SECRETS = %r{(?<=://).*@|\?.*pass.*}
    RESPELLINGS = {
      # A shard's name follows a port or a path. A path may hold blanks too: "/my cache.sock".
      %r{\A(.*:\d+) [^\s:/]+\z} => '\1',
      %r{\A((?:unix[:@])?/.*) [^\s./]+\z} => '\1',
      %r{\A(unix[:@](?=/[^/])|ipv[46]@)} => "", # nginx and HAProxy
      %r{\A[\w.-]*/(?=[\d.]+:\d+\z)} => "", # Java's "host/ip:port"
      /\A(\h*:[\h:]*:\h*):(\d+)\z/ => '[\1]:\2' # twemproxy's IPv6
    }.freeze

    # Gives host:port, a socket's path or a URL. Any other name comes back as it is.
    def self.of(name, label, scheme)
      address = name.sub(/ #\d+\z/, "") # A server that is listed again.
      # Only the label has the URL's password.
      return label if address.include?("://") && label&.gsub(SECRETS, "") == address

      address = address.delete_suffix(" #{label}") if label
      # Its id for a socket ends in the database's number.
      address = address.sub(%r{\A(unix://.*)/(\d+)\z}, '\1?db=\2') if scheme == "redis-rb-4"
      RESPELLINGS.reduce(address) { |text, (pattern, replacement)| text.sub(pattern, replacement) }
    end
  end
  private_constant :Addresses
end

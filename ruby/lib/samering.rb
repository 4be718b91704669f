# frozen_string_literal: true

require "samering/samering"
require "samering/storage"

# Consistent hashing that matches the library you had.
#
#   ring = SameRing::Ring.new("10.0.1.1:11211" => 600, "10.0.1.2:11211" => 300)
#   ring.get("user:42")
module SameRing
  # A ring that reloads itself: a look-up checks the file at most once in +every+ seconds.
  def self.watch(path, every: 1.0, **options)
    # ActiveSupport's 5.seconds says that it is a Numeric, but does not descend from it.
    watch_every(every.is_a?(Numeric) && every.real? ? every.to_f : every, path, options)
  end

  # Places keys on nodes. Threads may look up and change it at once; frozen, it can be shared
  # between Ractors. The extension defines everything but these conveniences.
  class Ring
    include Storage

    alias include? has
    alias member? has
    alias length size
    alias to_s inspect

    # Yields each name. An enumerator keeps the names that the ring had when it was made.
    def each(&)
      return nodes.each unless block_given?

      nodes.each(&)
      self
    end

    def empty? = size.zero?

    # An unfrozen ring with every setting and mark. It shares the tables, so it costs little.
    # The copy of a watched ring does not watch.
    def copy = dup
  end
end

# Without its adapter, Dalli would ignore the option +samering+.
require "samering/dalli/client" if defined?(Dalli::Client)
require "samering/railtie" if defined?(Rails::Railtie)

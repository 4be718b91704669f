# frozen_string_literal: true

require "samering/dalli"

# Makes Dalli's servers answer every request with their own name, and never open a socket. The
# client's option +dead+ lists those that are dead, and +log+ collects what they are asked.
module DalliStandIn
  def alive? = !options[:dead].include?(name)
  def sock = @asked

  def request(operation, *)
    @asked = true
    options[:log]&.push([operation, name])
    name
  end

  def close = options[:log]&.push([:close, name])

  # Dalli makes its servers itself, and hands each the client's options.
  module Standing
    def initialize(...)
      super
      extend DalliStandIn
    end
  end
  (defined?(Dalli::Protocol::Base) ? Dalli::Protocol::Base : Dalli::Protocol::Binary)
    .prepend(Standing)
end

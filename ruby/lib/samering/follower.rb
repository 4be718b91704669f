# frozen_string_literal: true

require "samering/addresses"

module SameRing
  # Keeps one client's connections in step with a ring that changes. A subclass supplies
  # +connect(addresses)+, which gives a connection for each or calls +refuse+, and
  # +view(ring, by_name)+, which joins a ring that will not change to its nodes' connections.
  class Follower
    # Replaced whole, so that a request needs no lock. +connections+ are by address.
    State = Struct.new(:generation, :current, :previous, :connections, :ring)

    def initialize(ring)
      @ring = ring
      @state = nil
      @writer = Mutex.new
    end

    # The views of the ring and of its +previous+, as they are now.
    def state
      state = @state
      return state if state&.generation == @ring.generation

      catch_up
    end

    private

    def connections = @state ? @state.connections.values : []

    # Closing waits for a request in flight, so it is done outside the lock.
    def catch_up
      departed = @writer.synchronize do
        before = connections
        # Read before the ring, so that a change in between is noticed at the next request.
        generation = @ring.generation
        @state = advance(generation) unless @state&.generation == generation
        before - connections
      end
      departed.each(&:close)
      @state
    end

    def advance(generation)
      held = @state ? @state.connections.dup : {}
      rings = @ring.copy.then { |now| [join(now, held), join_previous(now.previous, held)] }
      State.new(generation, *views(*rings, held), still_needed(held, rings.compact), rings.first)
    rescue Error => e
      keep_state(generation, e)
    end

    def views(now, previous, held)
      [now, previous && without_the_dead(previous, now)].map do |ring|
        ring && view(ring, addresses(ring).transform_values(&held))
      end
    end

    def still_needed(held, rings) = held.slice(*rings.flat_map { |ring| addresses(ring).values })

    # A node that is down now would not answer a read-through. Gives nil if no other is left.
    def without_the_dead(previous, now)
      dead = previous.select { |name| now.has(name) && now.node(name)[:down] }
      return previous if dead.empty?

      rest = previous.copy.mark_down(dead)
      rest unless rest.replicas("", 1).empty?
    end

    # A name that the client cannot read is a bad deploy, like a file that the ring cannot.
    def keep_state(generation, error)
      raise error unless @state

      warn "samering: #{error.message}; the client keeps the servers that it had"
      @state.dup.tap { |state| state.generation = generation }
    end

    # If the client cannot read the ring's previous, it never used it. Its keys are then where the
    # last ring that it could read put them.
    def join_previous(previous, held)
      previous && join(previous, held)
    rescue Error
      @state&.ring
    end

    # Adds the connections that +held+ lacks, and gives the ring back.
    def join(ring, held)
      lacking = addresses(ring).values.uniq - held.keys
      held.update(lacking.zip(connect(lacking)).to_h) unless lacking.empty?
      ring
    end

    # The client's message may quote a URL with its password.
    def refuse(client, error)
      message = error.message.gsub(%r{(?<=://).*@|\?.*pass.*}m, "")
      raise Error, "#{client} cannot read a node's name: #{message}", cause: nil
    end

    # By name. Nodes that share an address share its connection.
    def addresses(ring)
      ring.to_h { |name| [name, Addresses.of(name, ring.node(name)[:label], ring.scheme)] }
    end
  end
  private_constant :Follower
end

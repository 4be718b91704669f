# frozen_string_literal: true

require_relative "helper"
require "zlib"

# What the interpreter may do in the middle of a call. No change may be lost.
class MeddlingTest < RingTest
  OPTIONS = { scheme: "go-consistenthash", vnodes: 4 }.freeze

  def setup
    @meddle = @handler = nil
    @ring = Ring.new(NAMES, **OPTIONS, hash: method(:crc))
    @trap = trap("USR1") { @handler.call }
  end

  def teardown = trap("USR1", @trap)
  def crc(bytes) = Zlib.crc32(bytes).tap { @meddle&.call }

  # Ruby runs the handler before Process.kill returns.
  def as_signal_handler(&block)
    @handler = block
    Process.kill("USR1", Process.pid)
  end

  # Runs the block in each call of the hash function but those that the block itself causes.
  def while_hashing(times = Float::INFINITY)
    meddle = @meddle = lambda do
      @meddle = nil
      yield
      @meddle = meddle if (times -= 1).positive?
    end
  end

  def assert_places_as_new(ring)
    @meddle = nil
    assert_equal Ring.new(ring, OPTIONS).tokens.to_a, ring.tokens.to_a
  end

  def test_a_change_outlasts_a_signal_in_every_hash
    signals = 0
    while_hashing { as_signal_handler { @ring.add("signal-#{signals += 1}") } }
    @ring.add(%w[y z])
    assert_equal [*NAMES, *(1..signals).map { "signal-#{_1}" }, "y", "z"], @ring.nodes
    assert_places_as_new @ring
  end

  def test_a_sync_that_is_built_again_keeps_only_the_newer_marks
    @ring.mark_down("a")
    while_hashing(1) { as_signal_handler { @ring.mark_up("a").mark_down("b") } }
    @ring.sync(%w[a b z])
    assert_equal([false, true, false], @ring.map { |name| @ring.node(name)[:down] })
  end

  def test_a_reload_does_not_undo_a_later_one
    Dir.mktmpdir do |folder|
      File.write(path = "#{folder}/ring", "v1\n")
      ring = SameRing.load(path, **OPTIONS, hash: method(:crc))
      File.write(path, "v2\n")
      while_hashing(1) { as_signal_handler { File.write(path, "v3\n") && ring.reload } }
      ring.reload
      assert_equal [%w[v3], %w[v1]], [ring.nodes, ring.previous.nodes]
    end
  end

  def test_a_function_that_changes_its_ring_is_refused_in_a_handler_too
    @meddle = -> { @ring.add("again") }
    assert_refused(SameRing::Error, "hash function") { as_signal_handler { @ring.add("z") } }
    assert_equal NAMES, @ring.nodes
  end

  def test_a_warning_is_given_once_though_its_handler_changes_the_ring
    ring = Ring.new(NAMES)
    told = []
    Warning.stub(:warn, ->(message, **) { (told << message) && ring.mark_down("a") }) do
      ring.add("huge" => 10**6)
    end
    assert_equal [true, true, told.uniq], [ring.has("huge"), ring.node("a")[:down], told]
  end

  def finalizer(name, done) = proc { done << name if @ring.remove(name) }

  def test_finalizers_lose_no_removal
    done = []
    doomed = numbered(300)
    @ring.add(doomed)
    while_hashing do
      doomed.shift(30).each { |name| ObjectSpace.define_finalizer(+"", finalizer(name, done)) }
      doomed.size.modulo(60).zero? ? GC.start : 20_000.times { +"garbage" }
    end
    @ring.add(%w[x y z])
    assert_operator done.size, :>, 200
    assert_equal [[], %w[x y z]], [@ring.nodes & done, @ring.nodes.last(3)]
    assert_places_as_new @ring.copy
  end

  # Each of these has a process of its own, since it might crash.
  PRELUDE = <<~RUBY
    $VERBOSE = nil
    require "continuation"
    require "zlib"
    hash = ->(bytes) { Zlib.crc32(bytes).tap { $meddle&.call } }
    ring = SameRing::Ring.new(%w[a b], scheme: "go-consistenthash", vnodes: 4, hash:)
  RUBY

  def test_a_continuation_may_return_to_a_block_of_tokens
    assert_equal "32 z\n", run_ruby(PRELUDE + <<~'RUBY')
      again = nil
      rounds = tokens = 0
      ring.tokens { again || callcc { again = _1 }; tokens += 1 }
      ring.replace("z") && GC.start
      again.call if (rounds += 1) < 4
      puts "#{tokens} #{ring.get("k")}"
    RUBY
  end

  def test_a_continuation_cannot_return_to_a_finished_call
    assert_equal "a continuation\n" * 4, run_ruby(PRELUDE + <<~RUBY)
      weight = Class.new(Numeric) { def to_f = 1.0.tap { $meddle.call } }.new
      [-> { ring.add("z") }, -> { ring.get("k") }, -> { ring.group(1..9) },
       -> { SameRing::Ring.new("a" => weight) }].each do |call|
        again = nil
        $meddle = -> { again || callcc { again = _1 } }
        call.call
        ring.replace(%w[x y]) && GC.start
        again.call
      rescue RuntimeError => e
        puts e.message[/a continuation/]
      end
    RUBY
  end

  def test_a_function_that_never_returns_blocks_no_change
    assert_equal "a b z\n", run_ruby(PRELUDE + <<~RUBY)
      $meddle = -> { Fiber.yield }
      Fiber.new { ring.add("dropped") }.resume
      callcc { |out| ($meddle = -> { out.call }) && ring.add("left") }
      $meddle = nil
      GC.start
      puts Thread.new { ring.add("z") }.value.nodes.join(" ")
    RUBY
  end

  def test_everything_at_once
    assert_equal "[true, true, true]\n", run_ruby(File.read("#{__dir__}/support/commotion.rb"))
  end
end

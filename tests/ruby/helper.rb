# frozen_string_literal: true

ENV["MT_NO_PLUGINS"] = "1"
require "minitest/autorun"
require "open3"
require "samering"
require "tmpdir"

Warning[:experimental] = false

# What all the tests share.
class RingTest < Minitest::Test
  Ring = SameRing::Ring
  ROOT = File.expand_path("../..", __dir__)
  NAMES = %w[a b c d e].freeze
  KEYS = Array.new(600) { |i| "user:#{i}".freeze }.freeze

  def numbered(count) = Array.new(count) { |i| "cache-#{i}" }

  def quietly
    verbose = $VERBOSE
    $VERBOSE = nil
    yield
  ensure
    $VERBOSE = verbose
  end

  # Checks the error's exact class, and that its message has each of the words.
  def assert_refused(type, *words, &)
    error = assert_raises(type, &)
    assert_instance_of type, error
    words.each { |word| assert_includes error.message, word }
    error
  end

  def assert_unchanged(ring)
    before = [ring.nodes, ring.get_many(KEYS)]
    yield.tap { assert_equal before, [ring.nodes, ring.get_many(KEYS)] }
  end

  # Runs a script in a new interpreter, which must succeed and not hang, and gives its output.
  def run_ruby(script, *arguments, env: {}, **options)
    limit = %w[timeout --foreground --signal=KILL 300]
    run_command(env, *limit, RbConfig.ruby, "-rsamering", "-e", script, *arguments, **options)
  end

  def run_command(...)
    output, errors, status = Open3.capture3(...)
    assert_predicate status, :success?, output + errors
    output
  end
end

# frozen_string_literal: true

require_relative "helper"
require "io/wait"
require "pathname"
require "timeout"
require "yaml"

# load, loads and dump.
class FilesTest < RingTest
  FILE = <<~RING
    # session cache
    scheme = twemproxy
    hash_tag = {}

    10.0.1.1:11211  600
    10.0.1.2:11211  300  label=shard1 zone=eu-1a
    "café noir"  down
  RING

  def setup
    @folder = Pathname(Dir.mktmpdir)
    @path = @folder / "caché.ring"
    @path.write(FILE)
    nodes = { "10.0.1.1:11211" => 600,
              "10.0.1.2:11211" => { weight: 300, label: "shard1", zone: "eu-1a" },
              "café noir" => { down: true } }
    @ring = quietly { Ring.new(nodes, scheme: "twemproxy", hash_tag: "{}") }
  end

  def teardown = @folder.rmtree

  def test_a_path_is_a_string_or_a_pathname
    [@path, @path.to_s].each do |path|
      assert_equal @ring.dump, quietly {
                                 SameRing.load(path)
                               }.dump
    end
  end

  def test_text_is_read_as_people_save_it
    [FILE, FILE.b, "\uFEFF#{FILE}".gsub("\n", "\r\n"), "\uFEFF#{FILE}".encode("UTF-16LE"),
     @ring.dump].each do |text|
      assert_equal @ring.fingerprint, quietly { SameRing.loads(text) }.fingerprint
    end
    assert_equal Encoding::UTF_8, @ring.dump.encoding
  end

  def test_options_override_the_files
    assert_equal "dalli", quietly { SameRing.load(@path, scheme: "dalli") }.scheme
    ring = SameRing.loads("a\nb\n", scheme: "set-consistenthash", hash: ->(_) { 3 })
    assert_equal 3 << 22, ring.position("k")
  end

  def test_a_bad_line_is_named
    @path.write("a 1\nb heavy\n")
    assert_refused(SameRing::Error, "caché.ring", "2", "heavy") { SameRing.load(@path) }
  end

  def test_an_unreadable_file_raises_its_errno
    error = assert_refused(Errno::ENOENT, "absent") { SameRing.load(@folder / "absent") }
    assert_equal Errno::ENOENT::Errno, error.errno
    assert_raises(Errno::EISDIR) { SameRing.load(@folder) }
  end

  def test_bad_arguments
    assert_refused(TypeError, "NilClass") { SameRing.load(nil) }
    assert_refused(TypeError, "Pathname") { SameRing.loads(@path) }
    assert_refused(TypeError, "String") { SameRing.loads(FILE, "dalli") }
    assert_raises(ArgumentError) { SameRing.load("#{@path}\0") }
  end

  def test_other_threads_run_while_a_file_blocks
    File.mkfifo(pipe = @folder / "pipe")
    reader = Thread.new { SameRing.load(pipe) }
    pipe.write("a\nb\n")
    assert_equal %w[a b], reader.value.nodes
  end

  def test_a_silent_pipe_can_be_given_up
    File.mkfifo(pipe = @folder / "pipe")
    assert_raises(Timeout::Error) { Timeout.timeout(0.02) { SameRing.load(pipe) } }
    pipe.open("r+") do
      assert_raises(Timeout::Error) { Timeout.timeout(0.02) { SameRing.load(pipe) } }
    end
    assert_equal "Interrupt\nSignalException\n", run_ruby(<<~RUBY, pipe.to_s)
      trap("INT", "DEFAULT")
      %w[INT TERM].each do |signal|
        Thread.new { sleep(0.02) && Process.kill(signal, Process.pid) }
        SameRing.load(ARGV[0])
      rescue SignalException => e
        puts e.class
      end
    RUBY
  end

  def test_a_signal_that_is_handled_loses_no_part_of_a_pipe
    File.mkfifo(pipe = @folder / "pipe")
    writer = pipe.open("r+").tap { |file| file.syswrite("a\n") }
    before = trap("USR1") { writer.puts("b") || writer.close }
    Thread.new(Thread.current) do |reader|
      Thread.pass until reader.stop? && !writer.wait_readable(0)
      Process.kill("USR1", Process.pid)
    end
    assert_equal %w[a b], SameRing.load(pipe).nodes
  ensure
    trap("USR1", before)
  end

  # A ring with a variable that refers back to it.
  class Pool < Ring
    attr_accessor :owners
  end

  def test_marshal_and_yaml_keep_a_subclass_and_its_variables
    pool = quietly { Pool.new(@ring, **@ring.options) }
    pool.owners = [:billing, pool]
    quietly { [Marshal.load(Marshal.dump(pool)), YAML.unsafe_load(pool.to_yaml)] }.each do |back|
      assert_equal [Pool, @ring.dump, [:billing, back]], [back.class, back.dump, back.owners]
    end
  end

  def test_yaml_holds_the_ring_file
    back = quietly { YAML.safe_load({ "cache" => @ring }.to_yaml, permitted_classes: [Ring]) }
    assert_equal @ring.dump, back["cache"].dump
    assert_raises(TypeError) { YAML.unsafe_load("--- !ruby/object:SameRing::Ring {}") }
  end
end

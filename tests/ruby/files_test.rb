# frozen_string_literal: true

require_relative "helper"
require "pathname"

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
end

# frozen_string_literal: true

require_relative "helper"
require "zlib"

# reload and watch. With every: 0, each call is one check of the file.
class WatchTest < RingTest
  def setup
    @folder = Dir.mktmpdir
    @path = "#{@folder}/cache.ring"
    deploy("a\nb\n")
  end

  def teardown = FileUtils.remove_entry(@folder)
  def watch(**options) = SameRing.watch(@path, every: 0, **options)
  def settle(ring) = Array.new(5) { ring.nodes }.last

  def deploy(text)
    File.write("#{@path}.new", text)
    File.rename("#{@path}.new", @path)
  end

  def test_every_may_be_a_duration_of_active_support
    assert_equal "a c\n", run_ruby(<<~RUBY, @path)
      require "active_support"
      require "active_support/time"
      rings = [1.hour, 0.seconds].map { |every| SameRing.watch(ARGV[0], every:) }
      File.write(ARGV[0], "c\\n")
      puts rings.map { |ring| Array.new(3) { ring.first }.last }.join(" ")
    RUBY
  end

  def test_reload_says_whether_the_ring_changed
    ring = SameRing.load(@path, hash_tag: "{}").mark_down("a")
    deploy("# the same\na\nb\n")
    assert_equal [ring.generation, false, nil], [ring.generation, ring.reload, ring.previous]
    deploy("scheme = dalli\na\nc\n")
    assert_same true, ring.reload
    assert_equal [{ scheme: "dalli", hash_tag: "{}" }, %w[c], %w[a b]],
                 [ring.options, ring.replicas("k"), ring.previous.nodes]
  end

  def test_a_reload_that_fails_leaves_the_ring
    ring = SameRing.load(@path)
    assert_unchanged(ring) do
      { "" => "no node", "a heavy\n" => "heavy" }.each do |text, cause|
        deploy(text)
        assert_refused(SameRing::Error, cause) { ring.reload }
      end
      File.delete(@path)
      assert_refused(Errno::ENOENT, "cache.ring") { ring.reload }
    end
    assert_refused(SameRing::Error, "no file") { Ring.new(NAMES).reload }
  end

  def test_a_file_is_taken_once_two_checks_agree
    ring = watch
    deploy("z\n")
    assert_equal [SameRing.loads("a\nb\n").get("k"), "z"], Array.new(2) { ring.get("k") }
    assert_equal %w[a b], ring.previous.nodes
  end

  def test_every_query_checks_the_file
    [[:get, 1], [:get_many, KEYS], [:group, KEYS], [:replicas, "k"], [:token, "k"], [:owner, 0],
     :buckets, :shares, :size, :fingerprint, :dump, :generation, :previous, :copy].each do |call|
      deploy("a\n")
      ring = watch
      deploy("z\n")
      2.times { ring.send(*call) }
      assert_includes ring.inspect, '"z"', call.inspect
    end
  end

  def test_no_check_comes_before_its_time
    ring = watch(every: 3600)
    deploy("z\n")
    assert_equal [%w[a b], true, %w[z]], [settle(ring), ring.reload, ring.nodes]
  end

  def test_a_bad_file_is_told_once_and_loses_nothing
    ring = watch
    { "" => "no node", "a heavy\n" => "heavy", nil => "cannot read" }.each do |text, cause|
      text ? deploy(text) : File.delete(@path)
      assert_output("", /\A.*samering: .*#{cause}.*\n\z/) { assert_equal %w[a b], settle(ring) }
    end
    deploy("z\n")
    assert_equal %w[z], settle(ring)
  end

  def test_a_logger_may_use_the_ring_that_warns
    ring = watch
    seen = []
    Warning.stub(:warn, ->(*, **) { seen << settle(ring) }) do
      ["", "huge 1000000\ntiny 1\n"].each { |text| deploy(text) && settle(ring) }
    end
    assert_equal [%w[a b], %w[huge tiny]], seen
  end

  def test_a_hash_function_may_use_the_ring_that_it_is_reloading
    ring = nil
    hash = ->(bytes) { Zlib.crc32(bytes).tap { ring&.size } }
    ring = watch(scheme: "go-consistenthash", hash:)
    deploy("z\n")
    assert_equal %w[z], settle(ring)
  end

  def test_copies_do_not_watch
    ring = watch
    copies = [ring.copy, ring.dup, ring.clone, Marshal.load(Marshal.dump(ring))]
    deploy("z\n")
    assert_equal([%w[z], *[%w[a b]] * 4], [ring, *copies].map { |each| settle(each) })
  end

  def test_freezing_ends_the_watch_and_says_so
    [:freeze.to_proc, Ractor.method(:make_shareable)].each do |freezer|
      deploy("a\n")
      ring = watch
      assert_output("", /frozen ring no longer follows/) { freezer.call(ring) }
      deploy("z\n")
      assert_equal [%w[a], true], [settle(ring), Ractor.shareable?(ring)]
    end
    assert_silent { watch.copy.freeze }
  end

  def test_a_forked_child_goes_on_watching
    ring = watch
    child = fork { exit!(deploy("z\n") && settle(ring) == %w[z]) }
    assert_predicate Process.wait2(child).last, :success?
  end

  def test_bad_arguments
    assert_refused(SameRing::Error, "every") { watch(every: -1) }
    assert_refused(TypeError, "every", "String") { watch(every: "1") }
    assert_refused(Errno::ENOENT, "absent") { SameRing.watch("#{@folder}/absent") }
    assert_refused(SameRing::Error, "no node") { deploy("") && watch }
  end
end

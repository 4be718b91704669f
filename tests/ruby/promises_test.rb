# frozen_string_literal: true

require_relative "helper"
require "samering/dalli"
require "samering/redis"

# What later releases must keep.
class PromisesTest < RingTest
  METHODS = {
    Ring => %i[add balancer buckets clear copy diff dump each empty? fingerprint freeze generation
               get get_many group has include? inspect length mark_down mark_up member? moves node
               nodes options owner points position previous ranges reload remove replace replicas
               scheme shares size swap sync to_s token tokens total_weight warnings],
    SameRing::Balancer => %i[acquire in_flight inspect release],
    SameRing::RedisRing => %i[add_node fingerprint get_node inspect iter_nodes nodes remove_node]
  }.freeze

  def test_public_names
    assert_equal %i[Balancer Diff Error RedisRing Ring VERSION], SameRing.constants.sort
    assert_equal %i[from_servers load loads schemes watch], SameRing.singleton_methods.sort
    METHODS.each { |type, methods| assert_equal methods, type.instance_methods(false).sort }
  end

  # In a process of its own, because rbs 2.1 crashes after the compactions of other tests.
  def test_the_signatures_cover_the_public_methods
    lines = run_command(RbConfig.ruby, "#{__dir__}/support/signatures.rb").lines(chomp: true)
    METHODS.each { |type, methods| assert_includes lines, [type, *methods].join(" ") }
  end

  def test_only_the_entry_point_is_exported
    library = $LOADED_FEATURES.grep(%r{/samering/samering\.so\z}).fetch(0)
    symbols = run_command("nm", "-D", "--defined-only", library).lines.map { _1.split.last }
    assert_equal ["Init_samering"], symbols
  end

  def test_the_gem_is_installed_with_its_metadata
    spec = Gem.loaded_specs.fetch("samering")
    assert_equal [SameRing::VERSION, ["MIT"], []],
                 [spec.version.to_s, spec.licenses, spec.dependencies]
    %w[LICENSE ruby/sig/samering.rbs].each { |file| assert_path_exists "#{spec.gem_dir}/#{file}" }
  end

  def test_the_library_loads_no_client
    assert_equal "[nil, nil]\n", run_ruby("p [defined?(Dalli), defined?(Redis)]")
  end

  def test_a_stored_marshal_dump_still_loads
    stored = File.binread("#{ROOT}/tests/stored/format-1.marshal")
    ring = Marshal.load(stored) # rubocop:disable Security/MarshalLoad
    assert_equal "2407a23fa58fdbb9", ring.fingerprint
    assert_equal stored, Marshal.dump(ring)
  end
end

# frozen_string_literal: true

require_relative "helper"
require_relative "support/vectors"

# Every recorded case, under every kernel that this CPU runs.
class VectorsTest < RingTest
  FILES = Vector.files

  def with_kernel(kernel)
    before = ENV.fetch("SAMERING_KERNEL", nil)
    ENV["SAMERING_KERNEL"] = kernel
    yield
  ensure
    ENV["SAMERING_KERNEL"] = before
  end

  def check_file(file, kernel)
    assert_equal file["case_count"], file["cases"].size
    file["cases"].each do |recorded|
      vector = with_kernel(kernel) { quietly { Vector.new(file["scheme"], recorded) } }
      assert_equal kernel, vector.ring.send(:kernel)
      vector.each_field do |field, expected, actual|
        assert_equal expected, actual, "#{file['scheme']}/#{recorded['name']}: #{field}"
      end
    end
  end

  FILES.product(SameRing.send(:kernels)) do |file, kernel|
    define_method("test_#{file['scheme']}_under_#{kernel}") { check_file(file, kernel) }
  end

  def test_every_scheme_has_vectors
    assert_equal SameRing.schemes.sort, FILES.map { |file| file["scheme"] }.sort
    assert_includes SameRing.send(:kernels), "portable"
  end
end

# frozen_string_literal: true

Gem::Specification.new do |spec|
  header = File.read(File.join(__dir__, "core/include/samering.h"))

  spec.name = "samering"
  spec.version = header[/^#define SAMERING_VERSION "(.+)"/, 1]
  spec.summary = "Consistent hashing that matches the library you had"
  spec.description = "One C core places keys exactly as libketama, libmemcached, twemproxy, " \
                     "nginx, Dalli, redis-rb and others do, alike in Ruby, Python and Lua. " \
                     "Comes with adapters for Dalli and Redis::Distributed."
  spec.authors = ["The samering authors"]
  spec.license = "MIT"
  spec.required_ruby_version = ">= 3.1"
  spec.requirements = ["A C compiler"]
  spec.metadata["rubygems_mfa_required"] = "true"

  spec.files = Dir.glob(
    ["LICENSE", "README.md", "core/**/*.{c,h,inc}", "ruby/**/*.{c,h,rb,rbs}"],
    base: __dir__
  )
  spec.require_paths = ["ruby/lib"]
  spec.extensions = ["ruby/ext/samering/extconf.rb"]
end

# frozen_string_literal: true

require_relative "../helper"
require "fileutils"

# Installs what would be published, in an empty folder, and runs the vectors on it.
class InstallTest < RingTest
  def setup
    @folder = Dir.mktmpdir("samering")
    @source = "#{@folder}/source"
    @env = { "GEM_HOME" => "#{@folder}/my gems", "GEM_PATH" => "#{@folder}/my gems:" }
    # Much quicker to compile. The other tests run on the optimized build.
    @env["MAKEFLAGS"] = "ARCH_FLAG=-O0\\ -g0"
    files = Gem::Specification.load("#{ROOT}/samering.gemspec").files
    [*files, "samering.gemspec"].each do |file|
      FileUtils.mkdir_p(File.dirname("#{@source}/#{file}"))
      FileUtils.cp("#{ROOT}/#{file}", "#{@source}/#{file}")
    end
  end

  def teardown = FileUtils.rm_rf(@folder)

  def run_in(folder, *command) = run_command(@env, *command, chdir: folder)

  # A header that stops the compiler stands in for a missing one.
  def hide_headers(*headers)
    @env["CPATH"] = "#{@folder}/hidden"
    FileUtils.mkdir_p("#{@folder}/hidden/openssl")
    headers.each { |header| File.write("#{@folder}/hidden/#{header}", "#error absent\n") }
  end

  def assert_vectors_pass(*launcher)
    FileUtils.rm_rf(@source)
    script = 'require ARGV.shift; puts $".grep(/samering.so\z/)'
    vectors = ["#{ROOT}/tests/ruby/vectors_test.rb", "--name", "/under_portable/"]
    output = run_in(@folder, *launcher, "ruby", "-e", script, *vectors)
    assert output.start_with?(@folder), output
    assert_match(/^\d\d+ runs, \d+ assertions, 0 failures, 0 errors, 0 skips/, output)
  end

  def test_the_built_gem_needs_no_library
    run_in(@source, "gem", "build", "samering.gemspec", "--output", "../samering.gem")
    FileUtils.rm_rf(@source)
    hide_headers("openssl/evp.h", "xxhash.h")
    run_in(@folder, "gem", "install", "--local", "samering.gem")
    refute_includes File.binread(Dir["#{@folder}/**/samering.so"].first), "libcrypto"
    assert_vectors_pass
  end

  def test_bundler_with_a_git_source
    run_in(@source, "git", "init", "--quiet", "--initial-branch=main")
    run_in(@source, "git", "add", ".")
    run_in(@source, "git", "-c", "user.name=test", "-c", "user.email=test@localhost",
           "-c", "commit.gpgsign=false", "commit", "--quiet", "--message=Test")
    File.write("#{@folder}/Gemfile", <<~RUBY)
      gem "samering", git: "file://#{@source}", branch: "main"
      gem "minitest"
    RUBY
    run_in(@folder, "bundle", "install")
    assert_vectors_pass("bundle", "exec")
  end
end

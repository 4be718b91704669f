# frozen_string_literal: true

require_relative "helper"

# A missing header stops the build before anything is compiled.
class ExtconfTest < RingTest
  { "openssl/evp.h" => "libssl-dev", "xxhash.h" => "libxxhash-dev" }.each do |header, package|
    define_method("test_without_#{package}") do
      Dir.mktmpdir do |folder|
        # A header that cannot be included hides the system's.
        FileUtils.mkdir_p(File.dirname("#{folder}/#{header}"))
        File.write("#{folder}/#{header}", "#error absent\n")
        extconf = "#{ROOT}/ruby/ext/samering/extconf.rb"
        _, errors, status = Open3.capture3({ "CPATH" => folder }, "ruby", extconf, chdir: folder)
        refute_predicate status, :success?
        assert_includes errors, package
        refute_path_exists "#{folder}/Makefile"
      end
    end
  end
end

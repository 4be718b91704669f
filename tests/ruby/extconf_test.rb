# frozen_string_literal: true

require_relative "helper"

# OpenSSL is used where it is found, unless the user demands or refuses it.
class ExtconfTest < RingTest
  # Gives the Makefile, if one was made, and the errors.
  def configure(*flags, hidden: [])
    Dir.mktmpdir do |folder|
      # A header that cannot be included hides the system's.
      FileUtils.mkdir("#{folder}/openssl")
      hidden.each { |header| File.write("#{folder}/#{header}", "#error absent\n") }
      extconf = "#{ROOT}/ruby/ext/samering/extconf.rb"
      _, errors, = Open3.capture3({ "CPATH" => folder }, "ruby", extconf, *flags, chdir: folder)
      [Dir["#{folder}/Makefile"].map { |path| File.read(path) }.first, errors]
    end
  end

  def test_openssl_is_used_where_it_is_found
    makefile, = configure
    assert_includes makefile, "-lcrypto"
    refute_includes makefile, "SAMERING_WITHOUT_OPENSSL"
  end

  def test_a_missing_or_refused_openssl_is_left_out
    [configure(hidden: %w[openssl/evp.h xxhash.h]), configure("--without-openssl")].each do |made|
      assert_includes made.first, "-DSAMERING_WITHOUT_OPENSSL"
      refute_includes made.first, "-lcrypto"
    end
  end

  def test_demanding_a_missing_openssl_names_its_package
    makefile, errors = configure("--with-openssl", hidden: %w[openssl/evp.h])
    assert_nil makefile
    assert_includes errors, "libssl-dev"
  end
end

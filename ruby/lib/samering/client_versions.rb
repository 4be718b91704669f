# frozen_string_literal: true

module SameRing
  # The major versions of a client that its adapter is written for.
  class ClientVersions
    def initialize(client, majors)
      @client = client
      @majors = majors
      @warned = false
    end

    # Called when an adapter is put to use, so that stock clients hear nothing. A client without
    # the methods that the adapter needs is refused. Any other may well work.
    def check(version, has_hooks:)
      raise Error, "#{mismatch(version)}, which lacks methods that it needs" unless has_hooks
      return if @warned || @majors.cover?(version.to_i)

      @warned = true
      warn "samering: #{mismatch(version)}; check that keys go where you expect"
    end

    private

    def mismatch(version)
      "the adapter is for #{@client} #{@majors.min} to #{@majors.max}, and this is #{version}"
    end
  end
  private_constant :ClientVersions
end

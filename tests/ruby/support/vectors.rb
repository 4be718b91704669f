# frozen_string_literal: true

require "json"
require "samering"

# Reads compat-vectors/, and gives what a case expects beside what samering answers.
class Vector
  FOLDER = File.expand_path("../../../compat-vectors", __dir__)
  INPUTS = %w[name options nodes steps].freeze

  def self.read(name) = JSON.parse(File.read(File.join(FOLDER, name), encoding: "UTF-8"))
  def self.files = (Dir.glob("*.json", base: FOLDER) - ["keys.json"]).map { |name| read(name) }

  KEYS = read("keys.json").fetch("keys").freeze
  BULK = read("keys.json").fetch("bulk").then do |bulk|
    Array.new(bulk["count"]) { |i| "#{bulk['prefix']}#{i}" }.freeze
  end

  attr_reader :ring

  def initialize(scheme, recorded)
    @recorded = recorded
    @ring = SameRing::Ring.new(recorded["nodes"], scheme:, **recorded["options"])
    names = recorded["nodes"].map { |node| node["name"] }
    recorded.fetch("steps", []).each { |step| apply(step, names) }
    @index = names.each_with_index.to_h
  end

  # A field that this class does not know raises, rather than passing unchecked.
  def each_field
    @recorded.except(*INPUTS).each do |field, expected|
      yield field, expected, send(field, expected)
    end
  end

  private

  def apply(step, names)
    case step.fetch("op")
    in "add"
      @ring.add([step["node"]])
      names.replace(names | [step["node"]["name"]])
    in "remove"
      @ring.remove(names.delete(step["name"]))
    in "swap"
      @ring.swap(step["from"], step["to"])
      names[names.index(step["from"])] = step["to"]
    end
  end

  def indices(names) = names.map { |name| @index.fetch(name) }

  def checksum(names)
    sum = 0
    names.each { |name| sum = ((sum * 31) + @index[name] + 1) % 1_000_000_007 }
    sum
  end

  def owners(expected)
    KEYS.zip(@ring.get_many(KEYS), expected).map do |key, batched, recorded|
      next "get and get_many differ" unless batched == @ring.get(key)

      @index.fetch(batched) if recorded
    end
  end

  def by_key(expected) = expected.keys.to_h { |key| [key, yield(key)] }
  def extra(expected) = by_key(expected) { |key| @index.fetch(@ring.get(key)) }
  def replicas(expected) = by_key(expected) { |key| indices(@ring.replicas(key, 5)) }
  def positions(_) = @index.keys.map { |name| format("%016x", *@ring.points(name)) }
  def bulk_checksum(_) = checksum(@ring.get_many(BULK))
  def buckets_checksum(_) = checksum(@ring.buckets)

  def tokens(expected)
    by_key(expected) { |key| indices(@ring.tokens(@ring.position(key)).first(8).map(&:last)) }
  end
end

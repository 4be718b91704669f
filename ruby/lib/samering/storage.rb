# frozen_string_literal: true

module SameRing
  # Marshal and YAML store a ring as its ring file, with any instance variables.
  module Storage
    def encode_with(coder)
      coder["ring"] = stored_file
      instance_variables.each { |name| coder[name.to_s] = instance_variable_get(name) }
    end

    def init_with(coder)
      stored_file_load(coder["ring"])
      coder.map.except("ring").each { |name, value| instance_variable_set(name, value) }
    end

    private

    # Marshal stores a string's instance variables, and copies them to the object that it loads.
    def marshal_dump
      instance_variables.each_with_object(stored_file) do |name, file|
        file.instance_variable_set(name, instance_variable_get(name))
      end
    end

    # A subclass may have a +dump+ or a +marshal_load+ of its own.
    def stored_file = Ring.instance_method(:dump).bind_call(self)
    def stored_file_load(file) = Ring.instance_method(:marshal_load).bind_call(self, file)
  end
  private_constant :Storage
end

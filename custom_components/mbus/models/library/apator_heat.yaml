apator_elf_2:
  maker: Apator
  model: Elf 2
  match: APA 42 heat
  records:
    energy, volume, power subunit 1: cooling
    volume tariff 1,2: input
  faults:
    error_flags:
      0: flow_low
      1: flow_measurement
      2: return_temperature_sensor_fault
      3: flow_temperature_sensor_fault
      4: sensors_swapped
      5: flow_overload
      6: memory_error
      7: battery_low
      8: past above_rated_flow_in_a_day
      9: past above_rated_flow_in_a_year
      10: temperature_difference_too_small
      11: checksum_error
      12: flash_error
      13: battery_empty
      14: processor_too_hot
      15: read_too_often
  standing: {header: secondary, values: secondary, faults: secondary}
  notes: It has a limit on reads, whose size is not known. That bits 8 and 9 are past events is assumed.

apator_elf:
  maker: Apator
  model: Elf
  # The older ones send no maker.
  match: ["@@@ 51,52 heat", APA 40 heat]
  records:
    # During an error it marks its counters so, and still sends their digits.
    energy, volume error: valid
    volume tariff 1-3: input
    volume subunit 1: input_4
  standing: {header: secondary, values: assumed}
  notes: Volumes in tariffs 1 to 3 and subunit 1 are taken as pulse inputs 1 to 4.

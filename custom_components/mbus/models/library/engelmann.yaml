engelmann_sensostar:
  maker: Engelmann
  model: SensoStar
  match: EFE 00 heat
  behaviour: engelmann.SensoStar
  faults:
    # No source says which of the two sensors is in the flow pipe.
    error_flags:
      0: temperature_sensor_1_open
      1: temperature_sensor_1_shorted
      2: temperature_sensor_2_open
      3: temperature_sensor_2_shorted
      4: flow_measurement
      5: hardware_error
      6: restarted
      7: battery_low
  standing: {header: confirmed, faults: secondary, polling: confirmed}

engelmann_sensostar_2c:
  extends: engelmann_sensostar
  model: SensoStar 2C
  match: EFE 01 heat
  # Its error bits may differ, and so go by number.
  faults:
    error_flags: {}
  standing: {polling: assumed}

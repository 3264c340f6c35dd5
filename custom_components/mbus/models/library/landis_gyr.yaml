landis_gyr_t230:
  maker: Landis+Gyr
  model: ULTRAHEAT T230
  match: LUG 07 heat
  behaviour: landis_gyr.T230
  faults:
    error_flags:
      0: flow_measurement (F0)
      1: flow_temperature_sensor_open (F1)
      2: return_temperature_sensor_open (F2)
      3: temperature_measurement (F3)
      4: battery_empty (F4)
      5: flow_temperature_sensor_shorted (F5)
      6: return_temperature_sensor_shorted (F6)
      7: memory_error (F7)
      8: lasting_fault (F8)
      9: internal_communication (F9)
      17: battery_low
  polling: {interval: 15 min, minimum_gap: 61 s, reason: polling_t230}
  standing: {header: confirmed, faults: secondary, polling: secondary}

# In the info code, sensor t1 is the flow temperature and t2 the return temperature.

_multical:
  maker: Kamstrup
  records:
    # The top bit of the info code is a fault, not a sign.
    maker 22: {is: unsigned, name: info_code, level: diagnostic}
  polling: {interval: 1 h, reason: polling_multical}
  standing: {header: secondary, faults: secondary, polling: confirmed}

# The header does not give the model away, so it may be a 302.
kamstrup_multical:
  extends: _multical
  title: Kamstrup MULTICAL, model unknown
  model: MULTICAL
  match: KAM 30,34,35 heat
  faults:
    maker 22:
      0: supply_lost
      1: battery_low
      2: external_alarm
      3: flow_temperature_sensor_open
      4: return_temperature_sensor_open
      5: flow_temperature_sensor_shorted
      6: return_temperature_sensor_shorted
      7: temperature_difference_invalid
      8: air_in_pipe
      9: reverse_flow
      11: flow_overload
      12: leak_input_a
      13: leak_input_b
      14: external_alarm_input_a
      15: external_alarm_input_b
      16: flow_sensor_communication
      17: flow_sensor_pulse_figure
      18: leak_input_a2
      19: leak_input_b2
      20: third_temperature_sensor_open
      21: third_temperature_sensor_shorted
      22: second_flow_sensor_communication
      23: second_flow_sensor_pulse_figure
      24: second_flow_sensor_air
      25: second_flow_sensor_reverse_flow
      27: second_flow_sensor_overload
      28: burst
      29: burst_inwards
      30: leak
      31: leak_inwards
    error_flags:
      0: supply_lost
      2: return_temperature_sensor_out_of_range
      3: flow_temperature_sensor_out_of_range

# A read every five minutes halves its battery life. Its own table of faults is unknown,
# so of the older models' bits only those of the supply and the sensors are named.
kamstrup_multical_302:
  extends: _multical
  model: MULTICAL 302
  faults:
    error_flags:
      0: supply_lost
      2: return_temperature_sensor_out_of_range
      3: flow_temperature_sensor_out_of_range
  standing: {faults: assumed}

kamstrup_multical_303:
  extends: _multical
  model: MULTICAL 303
  match: KAM 40 heat
  faults:
    maker 22:
      0: supply_lost
      1: battery_low
      3: flow_temperature_sensor_open
      4: return_temperature_sensor_open
      5: flow_temperature_sensor_shorted
      6: return_temperature_sensor_shorted
      7: temperature_difference_invalid
      8: air_in_pipe
      9: reverse_flow
      11: flow_overload

kamstrup_multical_403:
  extends: _multical
  model: MULTICAL 403
  faults:
    maker 22:
      0: supply_lost
      1: battery_low
      2: external_alarm
      3: flow_temperature_sensor_open
      4: return_temperature_sensor_open
      5: flow_temperature_sensor_shorted
      6: return_temperature_sensor_shorted
      7: temperature_difference_invalid
      8: air_in_pipe
      9: reverse_flow
      11: flow_overload
      12: leak_input_a
      13: leak_input_b
      14: external_alarm_input_a
      15: external_alarm_input_b
  polling: {interval: 5 min, minimum_gap: 10 s, reason: polling_multical_403}

kamstrup_multical_603:
  extends: kamstrup_multical_403
  model: MULTICAL 603
  faults:
    maker 22:
      0: supply_lost
      1: battery_low
      2: external_alarm
      3: flow_temperature_sensor_open
      4: return_temperature_sensor_open
      5: flow_temperature_sensor_shorted
      6: return_temperature_sensor_shorted
      7: temperature_difference_invalid
      8: air_in_pipe
      9: reverse_flow
      11: flow_overload
      12: leak_input_a
      13: leak_input_b
      14: external_alarm_input_a
      15: external_alarm_input_b
      16: flow_sensor_communication
      17: flow_sensor_pulse_figure
      18: leak_input_a2
      19: leak_input_b2
      20: third_temperature_sensor_open
      21: third_temperature_sensor_shorted
      22: second_flow_sensor_communication
      23: second_flow_sensor_pulse_figure
      24: second_flow_sensor_air
      25: second_flow_sensor_reverse_flow
      27: second_flow_sensor_overload
      28: burst
      29: burst_inwards
      30: leak
      31: leak_inwards

# In the info code, sensor t1 is the flow temperature and t2 the return temperature.

_multical:
  maker: Kamstrup
  records:
    # The top bit of the info code is a fault, not a sign.
    maker 22: {is: unsigned, name: info_code, level: diagnostic}
    maker 07,08:
      name: [flow_temperature_volume, return_temperature_volume]
      unit: m³·°C
      role: net_counter
    energy code 02: cooling
    volume subunit 1,2: input
  standing: {header: secondary, values: secondary}

# This reads either record of faults, for a model that sends the one that it should not.
kamstrup_multical:
  extends: _multical
  title: Kamstrup MULTICAL, other model
  model: MULTICAL
  match:
    KAM 30 heat with maker 22: MULTICAL 302
    KAM 34 heat with error_flags: MULTICAL 403
    KAM 35 heat with error_flags: MULTICAL 603
    KAM 39 heat: MULTICAL 803
  standing: {faults: secondary}
  polling: {interval: 1 h, reason: polling_multical}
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
  match: KAM 30 heat
  polling: {interval: 1 h, reason: polling_multical}
  faults:
    error_flags:
      0: supply_lost
      2: return_temperature_sensor_out_of_range
      3: flow_temperature_sensor_out_of_range
  standing: {faults: assumed, polling: confirmed}

kamstrup_multical_303:
  extends: _multical
  model: MULTICAL 303
  match: KAM 40 heat
  standing: {faults: secondary}
  polling: {interval: 1 h, reason: polling_multical}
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
  match: KAM 34 heat
  behaviour: kamstrup.Multical403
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
  standing: {faults: secondary, polling: confirmed}
  notes: Read every 5 minutes once you choose this model yourself.

kamstrup_multical_603:
  extends: kamstrup_multical_403
  model: MULTICAL 603
  match: KAM 35 heat
  notes: Read every 5 minutes once you choose this model yourself.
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

kamstrup_multical_602:
  extends: _multical
  title: Kamstrup MULTICAL 402, 601, 602
  match:
    KAM 08 heat: MULTICAL 601
    KAM 19 heat: MULTICAL 402
    KAM 1C heat: MULTICAL 602
  faults:
    error_flags:
      0: supply_lost
      2: return_temperature_sensor_out_of_range
      3: flow_temperature_sensor_out_of_range
      4: flow_sensor_communication
      5: third_temperature_sensor_out_of_range
      6: leak_cold_water
      7: second_flow_sensor_pulse_figure
      8: leak
      9: burst
      10: second_flow_sensor_communication
      11: flow_sensor_pulse_figure
      12: air_in_pipe
      13: second_flow_sensor_air
      14: reverse_flow
      15: second_flow_sensor_reverse_flow
  standing: {values: assumed, faults: secondary}
  notes: The bits are confirmed for the 602's display. The captured 601 sends no error record, and that its subunits 1 and 2 are inputs is assumed.

kamstrup_multical_401:
  extends: _multical
  model: MULTICAL 401
  match: KAM 01 heat
  behaviour: kamstrup.Multical401
  storages:
    1: due_date
  notes: Inputs A and B are read from the maker's data, and are pulse inputs 1 and 2.

_ista_module:
  maker: ista
  behaviour: ista.Module
  baud_rates: [300, 2400, 9600]
  records:
    date, date_time storage 2 plain: {name: last_due_date, role: stored, level: disabled}
    date storage 2 future: {name: next_due_date, level: disabled}
    on_time tariff 2: {name: time_in_error}
    on_time, error_flags: {level: disabled}
  storages:
    1: yesterday
    2: due_date
    3-16: month
  standing: {header: confirmed, values: confirmed, polling: confirmed}

ista_sensonic_3:
  extends: _ista_module
  model: sensonic 3
  match: IST A9
  behaviour: ista.Sensonic
  records:
    power tariff 0 maximum: heat maximum
    energy tariff 0: heat
    energy, volume tariff 1: cooling
    power tariff 1 maximum: cooling maximum
    volume tariff 1: {level: disabled}
    volume tariff 2: {name: volume_without_energy, level: disabled}
    temperature_difference: {level: disabled}
  faults:
    error_flags:
      0: pulse_increment (F)
      1: calculation_error (c)
      2: temperature_measurement (t)
      3: flow_measurement (F)
      4: battery_low (L)
      5: unsealed (U)
      6: memory_error (SysErr)
      7: checksum_error (SysErr)
  standing: {faults: confirmed}
  notes: See [below](#ista).

ista_sensonic_3_calculator:
  extends: ista_sensonic_3
  model: sensonic 3 calculator
  match: IST AA

ista_sensonic_3_flow_sensor:
  extends: ista_sensonic_3
  model: sensonic 3 flow sensor
  match: IST AC

ista_p4_0:
  extends: _ista_module
  model: P4.0
  match: IST AD
  behaviour: ista.PulseAdapter
  records:
    volume_flow: {level: disabled}
    allocator_units plain: {name: pulses, role: counter}
    allocator_units per_hour: {name: pulses_per_hour, role: measurement, level: main}
  storages:
    20: {is: start_value, history: false}
  notes: A pulse adapter. See [below](#ista).

# A counter in these meters blocks further reads.
ista_sensonic_2:
  maker: ista
  model: sensonic II
  match: RKE 69
  polling: {interval: 1 h, reads_a_day: 96, reason: polling_ista_96}
  standing: {header: secondary, polling: secondary}
  notes: No capture is public.

ista_older:
  maker: ista
  title: ista istameter m or III, domaqua m, pulsonic II
  match: RKE
  polling: {interval: 1 h, reads_a_day: 96, reason: polling_ista_96}
  standing: {header: assumed, polling: secondary}
  notes: Their versions are not known, so every other meter of this maker's code gets their allowance.

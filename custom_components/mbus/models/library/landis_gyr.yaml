_ultraheat:
  records:
    # Tariff 1 is no tariff: it marks the maxima, and the period that they are means of.
    tariff 1 maximum: maximum
    averaging_duration tariff 1: {detail: of_maxima}
    on_time error: {is: valid, name: time_in_error}

landis_gyr_uh50:
  extends: _ultraheat
  title: Landis+Gyr ULTRAHEAT UH50 (T550), 2WR5, 2WR6
  match:
    LUG 02 heat: 2WR5
    LUG 03 heat: 2WR6
    LUG 04 heat: UH50
    SIE 01 heat:
  storages:
    # The due date comes with year 0, and the month with no date at all.
    1: {is: due_date, date: [yearly, day_start]}
    2: {is: month, date: month_start}
  standing: {header: secondary, values: assumed}
  notes: The dates of the stored values are worked out from the meter's clock. It sends no error record.

landis_gyr_t230:
  extends: _ultraheat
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

engelmann_waterstar:
  maker: Engelmann
  model: WaterStar
  match: EFE 00 water
  records:
    date storage 0 plain: {name: next_due_date}
  storages:
    1: {is: due_date, shown: true}
    2-16: {is: month, date: month_end}
  faults:
    error_flags:
      0: coil_error
      1: restarted
      2: checksum_error
      3: removed
      4: magnet
      5: leak
      6: blocked
      7: reverse_flow
  standing: {header: confirmed, values: secondary, faults: secondary}
  notes: The months have no dates. That they are month ends, counted back from its clock, is assumed.

engelmann_waterstar_m:
  title: Engelmann and Lorenz WaterStar M
  model: WaterStar M
  match:
    - EFE 03,70 water
    - DWZ 00,02 water
  records:
    volume backward: {level: diagnostic}
  storages:
    2-16: {is: month, date: month_end}
  faults:
    error_flags:
      0: software_error
      1: checksum_error
      2: sensor_error
      3: measurement_error
      4: battery_low
      5: tampering
      6: leak_or_no_use
      7: reverse_flow
      8: flow_overload
  standing: {header: secondary, values: secondary, faults: secondary}
  notes: Known from the radio model only. Its months are dated as the WaterStar's.

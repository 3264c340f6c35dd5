apator_apt_mbus:
  maker: Apator
  model: APT-MBUS-NA
  match: APA 03,15 water
  storages:
    1: {is: month_start, shown: true, date: day_start}
  faults:
    error_flags:
      0: past magnet
      1: past strong_light
      2: past bus_disconnected
      3: past no_flow
      4: past flow_low
      5: past flow_overload
      6: past reverse_flow
      7: past leak
      8: past restarted
      9: past pointer_error
      10: battery_low
      11: past detector_error
      16: magnet
      17: strong_light
      18: bus_disconnected
      # No flow and a low flow, as in any empty flat.
      19-20: harmless
      21: flow_overload
      22: reverse_flow
      23: restarted
  standing: {header: secondary, values: confirmed, faults: assumed}
  notes: >
    A module for water meters. The names of its bits are secondary. That 0 to 9 and 11 are past
    events is assumed, since working meters set them. Its only bit for a leak is one of these,
    so a leak shows among the past events and leaves Problem off.

apator_radio_water:
  title: Apator water meter behind a radio receiver
  match: APA 08 water
  faults:
    error_flags: {0-9: past, 11: past, 19-20: harmless}
  standing: {header: confirmed, faults: assumed}
  notes: >
    Its captures set the bits that are no faults on the APT-MBUS-NA, so these are past events
    or ignored as there. All go by their numbers.

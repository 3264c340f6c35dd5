kamstrup_flowiq:
  title: Kamstrup flowIQ 2101, 3100 and MULTICAL 21
  match:
    KAM 1B water: MULTICAL 21
    KAM 1D water: flowIQ 3100
    KAM 1F water: flowIQ 2101
    KAM * water:
  behaviour: kamstrup.FlowIq
  records:
    maker 20,23: {is: unsigned, name: info_code, level: diagnostic}
    volume backward: {level: diagnostic}
    # In storage 0, these run from midnight, as the minima and maxima do.
    code 0F: {detail: average, level: disabled}
  storages:
    1: {is: last_month, shown: true}
  faults:
    maker 20:
      0: pipe_empty
      1: reverse_flow
      2: leak
      3: burst
      # Three bits each say for how long it stood lately.
      4-6: past pipe_empty
      7-9: past reverse_flow
      10-12: past leak
      13-15: past burst
    status: {2: battery_low, 4: info_code_active}
  standing: {header: confirmed, values: confirmed, faults: secondary}
  notes: >
    No capture is public, and the bits of the info code are those of the radio models. So where
    the status byte says that an info code stands and the record names none, that is the fault
    `info_code_active`. The MULTICAL 21's header is secondary, and other versions are assumed.

kamstrup_flowiq_2200:
  extends: kamstrup_flowiq
  title: Kamstrup flowIQ 2200 and later
  match:
    KAW 3A,3C water: flowIQ 2200
    KAW * water:
    KAM * water with maker 23:
  faults:
    maker 23:
      0: pipe_empty
      1: reverse_flow
      2: leak
      3: burst
      4: tampering
      5: battery_low
      6: cold_surroundings
      7: flow_overload
      9: harmless  # No consumption.
  standing: {header: secondary, values: assumed}
  notes: Known from the radio models only.
